// Synchronous resolution. Each registration becomes a getter for its lifetime on first use.
import { asyncNotReady, inputNotSupplied, missingKey } from '../errors/wiring.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import { expectKey } from '../resolvers/keys.js'
import type { Callable, Constructor } from '../resolvers/resolver.js'
import type { Key } from '../types/index.js'
import { isProbe, type Name } from './cradle.js'
import { expectOpen, explainMiss, pathFrom, scopeFor } from './guards.js'
import { addHook, disposerOf } from './hooks.js'
import {
  adopt,
  containerOf,
  cradleWith,
  intercepted,
  invoke,
  type Locals,
  runInjectors,
} from './invoke.js'
import { find, findLocal, visibleFrom } from './lookup.js'
import { CLOSED, extrasOf, type Getter, type Registration, type Scope } from './model.js'
import { nextSlot, probe, store } from './slots.js'
import { abandon, currentBuild, enter, isDeep, leave, pathTo, pin } from './trace.js'

export function resolveKey(scope: Scope, key: Key, optional: boolean): unknown {
  const registration = find(scope, key)
  if (registration === undefined) return readMissing(scope, expectKey(key), optional)
  if (optional && registration.definition.kind === 'input') {
    return readInput(registration, scope, true)
  }
  return instanceOf(registration, scope)
}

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
  const get = getterOf(registration)
  owner.registry.cradles.add(key, (reader) => {
    const shadow = registration.shadowed ? findLocal(reader, key) : undefined
    return shadow === undefined ? get(reader) : instanceOf(shadow, reader)
  })
}

export function instanceOf(registration: Registration, scope: Scope): unknown {
  return registration.isValue ? readValue(registration, scope) : getterOf(registration)(scope)
}

export function getterOf(registration: Registration): Getter {
  registration.get ??= compile(registration)
  return registration.get
}

function compile(registration: Registration): Getter {
  const { kind } = registration.definition
  if (kind === 'value') return (scope) => readValue(registration, scope)
  if (kind === 'input') return (scope) => readInput(registration, scope, false)
  if (kind === 'signal') return (scope) => scopeFor(scope, registration.key).signal
  const build = builderOf(registration)
  if (registration.lifetime === 'SCOPED') return scopedGetter(registration, build)
  if (registration.lifetime === 'SINGLETON') return singletonGetter(registration, build)
  const commits = registration.definition.commit !== undefined
  return (scope) => {
    if (commits) scopeFor(scope, registration.key)
    else if (scope.host.phase === CLOSED) expectOpen(scope, registration.key)
    return build(scope)
  }
}

function scopedGetter(registration: Registration, build: Getter): Getter {
  const slot = nextSlot()
  registration.slot = slot
  const get: Getter = (scope) => {
    const { slots } = scope
    const at = probe(slots, registration, slot)
    if (slots[at] !== undefined) return slots[at + 1]
    if (!scope.buildsScoped) return get(scopeFor(scope, registration.key))
    const instance = build(scope)
    store(scope, registration, instance)
    return instance
  }
  return get
}

function singletonGetter(registration: Registration, build: Getter): Getter {
  return (scope) =>
    registration.built && scope.host.phase !== CLOSED
      ? registration.value
      : buildSingleton(registration, scope, build)
}

function buildSingleton(registration: Registration, asker: Scope, build: Getter): unknown {
  expectOpen(asker, registration.key)
  expectOpen(registration.owner, registration.key)
  try {
    cache(registration, registration.owner, build(registration.owner.viewFor(registration)))
  } catch (error) {
    throw explainMiss(error, registration, asker)
  }
  return registration.value
}

export function cache(registration: Registration, host: Scope, instance: unknown): void {
  if (registration.lifetime === 'SCOPED') {
    store(host, registration, instance)
    return
  }
  registration.value = instance
  registration.built = true
  const extras = extrasOf(host)
  extras.singletons ??= []
  extras.singletons.push(registration)
}

function builderOf(registration: Registration): Getter {
  const { definition } = registration
  const { kind, target, wiring, commit } = definition
  if (kind === 'async') {
    return () => {
      throw asyncNotReady(pathTo(registration.key), registration.lifetime === 'TRANSIENT')
    }
  }
  if (wiring || (kind !== 'class' && kind !== 'function')) {
    return (scope) => construct(registration, scope)
  }
  // Does what `construct` does, without its closures: nearly every build goes this way.
  const isClass = kind === 'class'
  return (scope) => {
    if (scope.registry.intercepted) return construct(registration, scope)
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
    addHook(scope.host, instance, disposerOf(definition, instance), commit)
    return instance
  }
}

/** Builds any synchronous registration. With `prepared`, its injectors have run already. */
export function construct(registration: Registration, scope: Scope, prepared?: Locals): unknown {
  const { kind } = registration.definition
  // Bound, and traced inline, to spend little stack on each link of a long chain.
  let build = make.bind(undefined, registration, scope, prepared)
  if (scope.registry.intercepted && kind !== 'alias' && kind !== 'list') {
    build = intercepted(registration.key, scope, build)
  }
  const outerScope = enter(registration, scope)
  let instance: unknown
  try {
    instance = build()
  } catch (error) {
    throw abandon(registration, scope, outerScope, error)
  }
  leave(registration, outerScope)
  return instance
}

function make(registration: Registration, scope: Scope, prepared: Locals | undefined): unknown {
  const { kind, target } = registration.definition
  if (kind === 'alias') {
    const key = target as Key
    return prepared?.has(key) ? prepared.get(key) : resolveKey(scope, key, false)
  }
  if (kind === 'custom') {
    const value = (target as { resolve: Callable }).resolve(containerOf(scope))
    return adopt(registration, scope, undefined, value)
  }
  const locals: Locals = prepared ?? new Map()
  const parts = registration.parts?.map((part) =>
    locals.has(part) ? locals.get(part) : instanceOf(part, scope),
  )
  if (parts) {
    return kind === 'list' ? parts : (target as Callable)(parts[0], cradleWith(scope, locals))
  }
  if (!prepared) runInjectors(registration, scope, locals)
  return adopt(registration, scope, locals, invoke(registration, scope, locals))
}

function readValue(registration: Registration, scope: Scope): unknown {
  const { key, owner } = registration
  const { host } = scope
  if (host.phase === CLOSED || owner.phase === CLOSED) {
    expectOpen(host, key)
    expectOpen(owner, key)
  }
  // A parent's plain value may be shadowed at any time. An inherited input may not.
  if (host === owner || registration.hides?.definition.kind === 'input') pin(scope, key)
  return registration.value
}

/** Reads an input that no scope has supplied. */
function readInput({ key, definition }: Registration, scope: Scope, optional: boolean): unknown {
  scopeFor(scope, key)
  const fallback = definition.target as [unknown] | undefined
  if (!fallback && !optional && !hasDefault(key)) throw inputNotSupplied(pathFrom(scope, key))
  pin(scope, key)
  return fallback?.[0]
}

function readMissing(scope: Scope, key: Key, optional?: boolean): undefined {
  expectOpen(scope, key)
  if (!optional) throw missingKey(pathFrom(scope, key), visibleFrom(scope).keys())
  pin(scope, key)
}

/** Whether the factory that is running gives `key` a default. Undefined if it doesn't name it. */
function hasDefault(key: Key): boolean | undefined {
  const consumer = currentBuild()
  return consumer && dependenciesOf(consumer.definition).keys.get(key)
}
