import { dependenciesOf, keysRead } from '../resolvers/dependencies.js'
import type { Scope } from '../scope.js'
import { find } from './lookup.js'
import type { Registration } from './registration.js'

export interface Reach {
  readonly known: ReadonlySet<Registration>
  /** It may use others too. */
  readonly opaque: boolean
}

/** All that an instance built in `scope` may use, however indirectly, itself included. */
export function reachOf(start: Registration, scope: Scope): Reach {
  // A transient may be wired differently in each container that builds it.
  const builders = new Map<Registration, Scope[]>()
  const queue: [Registration | undefined, Scope][] = [[start, scope.host]]
  let opaque = false
  for (const [registration, asker] of queue) {
    if (!registration) continue
    const { definition, lifetime, owner, parts = [] } = registration
    const builder = lifetime === 'SINGLETON' ? owner : asker
    const seenIn = builders.get(registration) ?? []
    if (seenIn.includes(builder)) continue
    builders.set(registration, [...seenIn, builder])
    const dependencies = dependenciesOf(definition)
    opaque ||= dependencies.opaque || definition.wiring?.injectors !== undefined
    for (const part of parts) queue.push([part, builder])
    for (const key of keysRead(definition)) {
      queue.push([find(builder, key), builder])
    }
  }
  return { known: new Set(builders.keys()), opaque }
}
