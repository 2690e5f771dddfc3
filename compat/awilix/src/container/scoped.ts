// Scoped services where core would refuse them: on the root, for a singleton, and after a request.
import {
  build,
  find,
  instanceIn,
  instanceOf,
  isCached,
  pathFrom,
  quote,
  Registration,
  type Scope,
  withLifetime,
} from '@scopewire/core/dialect'
import { unresolved } from '../errors.js'
import type { ResolverOptions } from '../types.js'
import { inheritInstance } from './instances.js'
import { type DropInScope, hostOf, rootOf } from './state.js'
import { expectNotOutlived } from './strict.js'

export function readScoped(registration: Registration, scope: Scope): unknown {
  const { isLeakSafe } = registration.definition.origin as ResolverOptions<unknown>
  if (!isLeakSafe && rootOf(scope).options.strict) expectNotOutlived(registration)
  const host = hostOf(scope)
  if (!host.parent) return readRoots(registration, host)
  return host.buildsScoped ? instanceOf(registration, host) : readLate(registration, host)
}

const twins = new WeakMap<Registration, Registration>()

/** The root has one instance for good, so to core it is a singleton, safe from requests' values. */
export function twinOf(registration: Registration): Registration {
  let twin = twins.get(registration)
  if (!twin) {
    const { key, owner, definition } = registration
    twin = new Registration(key, owner, withLifetime(definition, 'SINGLETON'), undefined)
    twins.set(registration, twin)
  }
  return twin
}

function readRoots(registration: Registration, root: Scope): unknown {
  const twin = twinOf(registration)
  if (!twin.built) inheritInstance(twin)
  if (twin.built) return twin.value
  const instance = instanceOf(twin, root)
  warnOnce(registration)
  return instance
}

/** By class or factory, so that a container for each test doesn't repeat them. */
const warned = new WeakMap<object, Set<unknown>>()

function warnOnce({ key, definition }: Registration): void {
  const keys = warned.get(definition.target as object) ?? new Set()
  if (keys.has(key)) return
  warned.set(definition.target as object, keys.add(key))
  globalThis.process?.emitWarning?.(
    `${quote(key)} is scoped, but the root or a singleton asked for it, and keeps one instance for all. Resolve it from a scope, or make it a singleton.`,
    { type: 'ScopewireWarning', code: 'SCOPED_FROM_ROOT' },
  )
}

/** A plain handler may work on after its reply, with whatever the disposal has left whole. */
function readLate(registration: Registration, host: DropInScope): unknown {
  const { key, definition } = registration
  if (definition.dispose) {
    const reason = `${quote(key)} has a disposer, and its scope is disposed. Keep the scope open with waitUntil(), or give later work its own createScope().`
    throw unresolved('DISPOSED', pathFrom(host, key), reason)
  }
  const { atClose } = host
  if (atClose && isCached(atClose, registration)) return instanceIn(atClose, registration)
  host.lateInstances ??= new Map()
  const { lateInstances } = host
  if (!lateInstances.has(registration)) {
    lateInstances.set(registration, build(registration, host, undefined))
  }
  return lateInstances.get(registration)
}

/** Whatever needs no closing, since nothing would close it. Scoped services go to `readScoped`. */
export function servesWhenClosed(scope: Scope, key: Registration['key'] | undefined): boolean {
  if (key === undefined) return true
  const registration = typeof key === 'function' ? undefined : find(scope, key)
  if (!registration) return false
  const { isValue, lifetime, owner, definition } = registration
  if (isValue) return definition.dispose === undefined || !owner.unit.isClosed
  if (lifetime === 'SINGLETON' && owner !== scope.host) return true
  if (lifetime === 'SINGLETON' && (definition.dispose || !scope.unit.driver)) return false
  return lifetime !== 'SCOPED' && definition.origin !== undefined
}
