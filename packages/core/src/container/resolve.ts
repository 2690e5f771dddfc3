// Synchronous resolution.
import { asyncNotReady, inputNotSupplied, missingKey } from '../errors/wiring.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import { expectKey } from '../resolvers/keys.js'
import type { Callable, Constructor } from '../resolvers/resolver.js'
import type { Key } from '../types/index.js'
import { expectOpen, explainMiss, pathFrom, scopeFor } from './guards.js'
import { hook } from './hooks.js'
import {
  adopt,
  containerOf,
  cradleWith,
  intercepted,
  invoke,
  type Locals,
  runInjectors,
} from './invoke.js'
import { find, localsOf, visibleFrom } from './lookup.js'
import { CLOSED, extrasOf, type Registration, type Scope } from './model.js'
import { probe, store } from './slots.js'
import { abandon, currentBuild, enter, leave, pathTo, pin } from './trace.js'

export function resolveKey(scope: Scope, key: Key, optional: boolean): unknown {
  const registration = find(scope, key)
  if (registration === undefined) return readMissing(scope, expectKey(key), optional)
  if (optional && registration.definition.kind === 'input') {
    return readInput(registration, scope, true)
  }
  return instanceOf(registration, scope)
}

export function instanceOf(registration: Registration, scope: Scope): unknown {
  if (registration.built) return readSingleton(registration, scope)
  return readerOf(registration)(registration, scope)
}

export function readerOf({ isValue, lifetime, definition }: Registration): typeof instanceOf {
  if (isValue) return readValue
  if (lifetime !== 'SCOPED') return lifetime === 'SINGLETON' ? readSingleton : readTransient
  if (definition.kind === 'input') return readInput
  return definition.kind === 'signal' ? readSignal : readScoped
}

export function readScoped(registration: Registration, scope: Scope): unknown {
  const { slots } = scope
  const at = probe(slots, registration.slot)
  if (slots[at] !== 0) return slots[at + 1]
  if (!scope.buildsScoped) return readForHost(registration, scope)
  const instance = build(registration, scope)
  store(scope, registration, instance)
  return instance
}

function readForHost(registration: Registration, view: Scope): unknown {
  return readScoped(registration, scopeFor(view, registration.key))
}

function readSignal({ key }: Registration, scope: Scope): AbortSignal {
  return scopeFor(scope, key).signal
}

export function readTransient(registration: Registration, scope: Scope): unknown {
  if (registration.definition.commit !== undefined) scopeFor(scope, registration.key)
  else if (scope.host.phase === CLOSED) expectOpen(scope, registration.key)
  return build(registration, scope)
}

function readSingleton(registration: Registration, scope: Scope): unknown {
  return registration.built === true && scope.host.phase !== CLOSED
    ? registration.value
    : buildSingleton(registration, scope)
}

function buildSingleton(registration: Registration, asker: Scope): unknown {
  expectOpen(asker, registration.key)
  expectOpen(registration.owner, registration.key)
  const { owner } = registration
  const { detach } = owner.registry
  const view = owner.viewFor(registration)
  try {
    const instance = detach ? detach(() => build(registration, view)) : build(registration, view)
    cache(registration, owner, instance)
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

/** Does what `construct` does, in fewer steps, for a class or function without modifiers. */
function build(registration: Registration, scope: Scope): unknown {
  const { kind, target, isPlain } = registration.definition
  if (!isPlain || scope.registry.intercepted) return construct(registration, scope)
  const outerScope = enter(registration, scope)
  let instance: unknown
  try {
    instance =
      kind === 'class'
        ? new (target as Constructor)(scope.cradle)
        : (target as Callable)(scope.cradle)
  } catch (error) {
    throw abandon(registration, scope, outerScope, error)
  }
  leave(registration, outerScope)
  if (registration.hooked) hook(registration, scope, instance)
  return instance
}

/** Builds any synchronous registration. With `prepared`, its injectors have run already. */
export function construct(registration: Registration, scope: Scope, prepared?: Locals): unknown {
  const { kind } = registration.definition
  if (kind === 'async') {
    throw asyncNotReady(pathTo(registration.key), registration.lifetime === 'SINGLETON')
  }
  // Bound, and traced inline, to spend little stack on each link of a long chain.
  let run = make.bind(undefined, registration, scope, prepared)
  if (scope.registry.intercepted && kind !== 'alias' && kind !== 'list') {
    run = intercepted(registration.key, scope, run)
  }
  const outerScope = enter(registration, scope)
  let instance: unknown
  try {
    instance = run()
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
function readInput({ key, definition }: Registration, scope: Scope, optional = false): unknown {
  scopeFor(scope, key)
  const fallback = definition.target as [unknown] | undefined
  if (!fallback && !optional && !hasDefault(key)) {
    const supplied = localsOf(scope.host).filter((local) => !local.hides)
    throw inputNotSupplied(
      pathFrom(scope, key),
      supplied.map((local) => local.key),
    )
  }
  pin(scope, key)
  return fallback?.[0]
}

export function readMissing(scope: Scope, key: Key, optional?: boolean): undefined {
  expectOpen(scope, key)
  if (!optional) {
    const consumer = currentBuild()?.definition
    const opaque = consumer?.isPlain && dependenciesOf(consumer).opaque
    throw missingKey(pathFrom(scope, key), visibleFrom(scope).keys(), opaque)
  }
  pin(scope, key)
}

/** Whether the factory that is running gives `key` a default. Undefined if it doesn't name it. */
export function hasDefault(key: Key): boolean | undefined {
  const consumer = currentBuild()
  return consumer && dependenciesOf(consumer.definition).keys.get(key)
}
