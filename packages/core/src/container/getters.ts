// What reading a cradle's key does. Flags are compared with `true`, which V8 does faster than a truth test.
import type { Callable, Constructor } from '../resolvers/resolver.js'
import { isProbe, type Name } from './cradle.js'
import { findLocal } from './lookup.js'
import { CLOSED, type Registration, type Scope } from './model.js'
import {
  hasDefault,
  instanceOf,
  readerOf,
  readMissing,
  readScoped,
  readTransient,
} from './resolve.js'
import { store } from './slots.js'
import { abandon, enter, isDeep, leave, pin } from './trace.js'

type Getter = (scope: Scope) => unknown

/** Serves a cradle key that has no getter, and gives it one if it is the root's. */
export function readCradle(scope: Scope, name: Name): unknown {
  const local = findLocal(scope, name)
  if (local !== undefined && local.hides === undefined) return instanceOf(local, scope)
  const { registrations, cradles } = scope.registry
  const registration = registrations.get(name)
  if (registration === undefined) {
    if (local !== undefined) return instanceOf(local, scope)
    const optional = hasDefault(name)
    return optional === undefined && isProbe(name) ? undefined : readMissing(scope, name, optional)
  }
  if (isDeep()) {
    // A read through the Proxy takes so much stack that a long chain of them would overflow it.
    cradles.forget()
    for (const other of registrations.values()) addGetter(other)
  } else addGetter(registration)
  return instanceOf(local ?? registration, scope)
}

function addGetter(registration: Registration): void {
  const { key, owner } = registration
  if (typeof key === 'function') return
  registration.hasGetter = true
  owner.registry.cradles.add(key, getterOf(registration))
}

/** V8 inlines a getter into each destructuring, within a budget, so it holds just its own case. */
function getterOf(registration: Registration): Getter {
  const { isPlain, kind, target } = registration.definition
  const read = registration.shadowed ? readShadowed : readerOf(registration)
  if (isPlain && !registration.owner.registry.intercepted) {
    if (read === readScoped) return scopedGetter(registration, target, kind === 'class')
    if (read === readTransient) return transientGetter(registration, target, kind === 'class')
  }
  return (scope) => read(registration, scope)
}

// These two repeat `build`: with a constant target V8 inlines the constructor too, saving an eighth.

function scopedGetter(registration: Registration, target: unknown, isClass: boolean): Getter {
  return (scope) => {
    const { slots } = scope
    const at = registration.slot & (slots.length - 1)
    if (slots[at] === registration.slot) return slots[at + 1]
    if (slots[at] !== 0 || scope.buildsScoped !== true || registration.hooked === true) {
      return readScoped(registration, scope)
    }
    const outerScope = enter(registration, scope)
    let instance: unknown
    try {
      instance = isClass
        ? new (target as Constructor)(scope.cradle)
        : (target as Callable)(scope.cradle)
    } catch (error) {
      throw abandon(registration, scope, outerScope, error)
    }
    leave(registration, outerScope)
    store(scope, registration, instance)
    return instance
  }
}

function transientGetter(registration: Registration, target: unknown, isClass: boolean): Getter {
  return (scope) => {
    if (registration.hooked === true || scope.host.phase === CLOSED) {
      return readTransient(registration, scope)
    }
    const outerScope = enter(registration, scope)
    let instance: unknown
    try {
      instance = isClass
        ? new (target as Constructor)(scope.cradle)
        : (target as Callable)(scope.cradle)
    } catch (error) {
      throw abandon(registration, scope, outerScope, error)
    }
    leave(registration, outerScope)
    return instance
  }
}

/** Nearly always an input, and the last thing that this scope was given. */
function readShadowed(registration: Registration, scope: Scope): unknown {
  const { key } = registration
  const last = scope.locals
  if (
    last === undefined ||
    last.key !== key ||
    last.isValue !== true ||
    scope.buildsScoped !== true
  ) {
    return instanceOf(findLocal(scope, key) ?? registration, scope)
  }
  pin(scope, key)
  return last.value
}
