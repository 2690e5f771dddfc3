// The lifetime check of `strict: true`: nothing may be built for an ancestor that outlives it.
import { currentTrail, quote, type Registration } from '@scopewire/core/dialect'
import { isLifetimeLonger, type LifetimeType } from '../constants.js'
import { unresolved } from '../errors.js'

/** The lifetime that its resolver states. A handler, or a native resolver, has no say. */
function statedLifetime({ definition }: Registration): LifetimeType {
  return (definition.origin as { lifetime?: LifetimeType } | undefined)?.lifetime || 'TRANSIENT'
}

export function expectNotOutlived(registration: Registration, ancestors = currentTrail()): void {
  const lifetime = statedLifetime(registration)
  const ancestor = ancestors.find(
    (other) =>
      other.owner.registry === registration.owner.registry &&
      isLifetimeLonger(statedLifetime(other), lifetime),
  )
  if (!ancestor) return
  const path = [...ancestors, registration].map(({ key }) => key)
  const [name, keeper] = [registration, ancestor].map(({ key }) => quote(key))
  const reason = `Dependency ${name} has a shorter lifetime than its ancestor ${keeper}. Give them the same one.`
  throw unresolved('CAPTURED_DEPENDENCY', path, reason)
}

/** The same, for the build that is running. */
export function refuseIfOutlived(): void {
  const trail = currentTrail()
  expectNotOutlived(trail.pop() as Registration, trail)
}
