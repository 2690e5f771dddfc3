// What reading a cradle's key does.
import { findLocal } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import { isProbe, type Name } from './cradle.js'
import { hasDefault, instanceOf, readerOf, readMissing, readShadowed } from './resolve.js'
import { isDeep } from './stack.js'

/** Serves a cradle key that has no getter, and gives it one if it is the root's. */
export function readName(scope: Scope, name: Name): unknown {
  const local = findLocal(scope, name)
  if (local !== undefined && local.hides === undefined) return instanceOf(local, scope)
  const { registrations } = scope.registry
  const registration = registrations.get(name)
  if (registration === undefined) {
    if (local !== undefined) return instanceOf(local, scope)
    const optional = hasDefault(name)
    return optional === undefined && isProbe(name) ? undefined : readMissing(scope, name, optional)
  }
  // A read through the Proxy takes so much stack that a long chain of them would overflow it.
  for (const each of isDeep() ? registrations.values() : [registration]) addGetter(each)
  return instanceOf(local ?? registration, scope)
}

function addGetter(registration: Registration): void {
  const { key, owner } = registration
  if (typeof key === 'function') return
  // V8 inlines a getter into each destructuring, within a budget, so it holds just its own case.
  const read = registration.shadowed ? readShadowed : readerOf(registration)
  owner.shortcuts.addGetter(key, (scope) => read(registration, scope))
}
