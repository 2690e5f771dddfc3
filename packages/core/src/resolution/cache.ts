// Where instances are kept: a singleton on its registration, and a scoped one in a slot of its scope.
import type { Registration } from '../registry/registration.js'
import type { Owned, Scope } from '../scope.js'
import { dropInstances, type Instances, lookUp, MISSING, search, storeAt } from './instances.js'
import { depth, interrupt } from './stack.js'

type Cache = Owned<Scope, 'buildsScoped' | 'singletons'>
type Cached = Owned<Registration, 'built' | 'value' | 'slot'>

let lastSlot = 0

export function slotOf(registration: Pick<Cached, 'slot'>): number {
  // Numbered on first use, so that a route's services get different bits of the summary.
  if (registration.slot < 0) registration.slot = ++lastSlot
  return registration.slot
}

export function isCached(scope: Instances, registration: Registration): boolean {
  if (registration.lifetime === 'SINGLETON') return registration.built
  return lookUp(scope, registration.slot) !== MISSING
}

export function cache(host: Cache, registration: Cached, instance: unknown): void {
  if (registration.lifetime === 'SCOPED') {
    // A running plan may have been about to build it, and checks once its builds are spelled out.
    depth()
    store(host, registration, instance)
    return
  }
  registration.value = instance
  registration.built = true
  host.singletons ??= []
  host.singletons.push(registration)
}

export function store(scope: Scope, registration: Pick<Cached, 'slot'>, instance: unknown): void {
  storeAt(scope, slotOf(registration), instance)
}

/** The instance of a registration that `isCached`. */
export function instanceIn(scope: Instances, registration: Registration): unknown {
  if (registration.lifetime === 'SINGLETON') return registration.value
  return search(scope, registration.slot)
}

/** Makes a scope's instance of `earlier` count as that of `later` too. */
export function shareSlot(later: Cached, earlier: Registration): void {
  later.slot = earlier.slot
}

/** Forgets one instance, and leaves its hook alone. */
export function uncache(host: Cache, registration: Cached): void {
  interrupt()
  if (registration.lifetime === 'SINGLETON') {
    host.shortcuts.expire(registration.key)
    host.singletons = host.singletons?.filter((other) => other !== registration)
    registration.built = false
    registration.value = undefined
    return
  }
  store(host, registration, MISSING)
}

/** Forgets all but the first `keep` of the scope's singletons. */
export function forgetSingletons(scope: Cache, keep: number): void {
  const forgotten: Cached[] = scope.singletons?.splice(keep) ?? []
  for (const registration of forgotten) {
    registration.built = false
    registration.value = undefined
  }
}

export function closeCache(scope: Cache): void {
  // Plans hold the root's instances and values.
  if (scope.parent === undefined) scope.shortcuts.expire()
  else interrupt()
  scope.buildsScoped = false
  dropInstances(scope)
  if (scope.singletons !== undefined) forgetSingletons(scope, 0)
}
