// What was built for a hint alone is kept out of the cache until somebody reads it. Until then its
// failure harms nobody, and it stands in the way of no registration.
import { discard } from '../lifecycle/discard.js'
import { toArray } from '../lifecycle/hooks.js'
import { reachOf } from '../registry/reach.js'
import type { Registration } from '../registry/registration.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { isCached, uncache } from './cache.js'
import { isPinned } from './pins.js'

export interface Early {
  state: 'building' | 'built' | 'failed' | 'dropped'
  /** The instance, or the error. */
  result: unknown
  /** The scoped services that may have been built for it. */
  readonly fresh: readonly Registration[]
}

type Host = Owned<Scope, 'early'>

export function beginEarly(host: Host, registration: Registration, below: readonly Registration[]) {
  host.early ??= new Map()
  const fresh = host.early.get(registration)?.fresh ?? below.filter((each) => !isCached(host, each))
  host.early.set(registration, { state: 'building', result: undefined, fresh })
}

/** False if somebody has asked for it in earnest, so that the result is theirs. */
export function endEarly(
  host: Scope,
  registration: Registration,
  state: Early['state'],
  result: unknown,
): boolean {
  const early = host.early?.get(registration)
  if (early === undefined) return false
  early.state = state
  early.result = result
  return true
}

/** Somebody asks for it in earnest. */
export function claimEarly(host: Scope, registration: Registration): Early | undefined {
  const early = host.early?.get(registration)
  host.early?.delete(registration)
  if (early?.state === 'built' && registration.definition.commit) {
    const hook = toArray(host.unit.newestHook).find((each) => each.registration === registration)
    if (hook?.commit === 'none') host.unit.makeDue(hook)
  }
  return early
}

/** What nobody has read must not commit. A transaction has begun, though, and has to end. */
export function commitsOnceRead(host: Scope, registration: Registration): boolean {
  const { lifetime, definition } = registration
  return lifetime === 'SCOPED' && !definition.wiring?.transaction && !!host.early?.has(registration)
}

export function forgetEarly(host: Host): void {
  host.early = undefined
}

/** `key` is about to be registered. What nobody has read, and depends on it, makes way. */
export function yieldTo(host: Scope, key: Key): void {
  const uses = (registration: Registration): boolean =>
    [...reachOf(registration, host).known].some(
      (each) => each.key === key || dependenciesOf(each.definition).keys.has(key),
    )
  for (const [registration, { state, fresh }] of host.early ?? []) {
    if (state === 'building' || !uses(registration)) continue
    endEarly(host, registration, 'dropped', undefined)
    if (state === 'built') closeUnread(host, registration)
    // Others may have come to use these, so they go only if the key would otherwise be refused.
    if (fresh.some((each) => each.key === key || isPinned(host, key, each))) {
      for (const each of fresh.filter(uses)) uncache(host, each)
    }
  }
}

/** At once, since its successor may need the same connection. */
function closeUnread({ unit }: Scope, registration: Registration): void {
  const hooks = toArray(unit.newestHook).filter((hook) => hook.registration === registration)
  discard(unit, new Set(hooks), false).catch((error) => unit.report(error))
}
