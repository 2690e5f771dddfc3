// Synchronous resolution. Flags are compared with `true`, which V8 does faster than a truth test.
import { inputNotSupplied, missingKey } from '../errors/wiring.js'
import { activeAmbient, outsideAnyScope } from '../lifecycle/ambient.js'
import { Transaction } from '../lifecycle/transaction.js'
import { find, findLocal, localsOf, visibleFrom } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import { expectKey } from '../resolvers/keys.js'
import type { Callable, Constructor } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { adopt, discardTransients, initAndAdopt } from './adopt.js'
import { building } from './build.js'
import { cache, isCached, store } from './cache.js'
import { notReady } from './demand.js'
import { expectOpen, explainMiss, pathFrom, scopeFor } from './guards.js'
import { lookUp, MISSING } from './instances.js'
import {
  containerOf,
  cradleWith,
  intercepted,
  invoke,
  type Locals,
  runInjectors,
} from './invoke.js'
import { pin } from './pins.js'
import { noteUse } from './plans/warm-up.js'
import { readGuess } from './read-guess.js'
import { currentBuild } from './stack.js'
import { suspectFor } from './suspects.js'

export function resolveKey(scope: Scope, key: Key, optional: boolean): unknown {
  const registration = find(scope, key)
  if (registration === undefined) return readMissing(scope, expectKey(key), optional)
  if (optional && registration.definition.kind === 'input') {
    return readInput(registration, scope, true)
  }
  return instanceOf(registration, scope)
}

export function instanceOf(registration: Registration, scope: Scope): unknown {
  if (registration.built === true) return readSingleton(registration, scope)
  if (registration.plan?.suits(scope) === true) return registration.plan.start(scope)
  // Through `readSingleton` it would take one more frame, and a chain of 500 has few to spare.
  if (registration.lifetime === 'SINGLETON' && !registration.isValue) {
    return buildSingleton(registration, scope)
  }
  return readerOf(registration)(registration, scope)
}

export function readerOf({ isValue, lifetime, definition }: Registration): typeof instanceOf {
  if (isValue) return readValue
  if (lifetime !== 'SCOPED') return lifetime === 'SINGLETON' ? readSingleton : readTransient
  if (definition.kind === 'input') return readInput
  return definition.kind === 'signal' ? readSignal : readScoped
}

/** Reads a key of the root that some scope has too: nearly always the input last given to this one. */
export function readShadowed(registration: Registration, scope: Scope): unknown {
  const { key } = registration
  if (!suppliedLast(scope, key)) return instanceOf(findLocal(scope, key) ?? registration, scope)
  pin(scope, key)
  return scope.locals?.value
}

function suppliedLast({ locals, buildsScoped }: Scope, key: Key): boolean {
  return locals !== undefined && locals.key === key && locals.isValue === true && buildsScoped
}

function readScoped(registration: Registration, scope: Scope): unknown {
  const cached = lookUp(scope, registration.slot)
  if (cached !== MISSING) return cached
  if (scope.buildsScoped !== true) return readForHost(registration, scope)
  const plan = registration.plan ?? noteUse(registration, scope)
  if (plan?.suits(scope) === true) return plan.start(scope)
  let instance =
    scope.guesses !== undefined ? readGuess(registration, scope, scope, build) : MISSING
  if (instance !== MISSING) return instance
  instance = build(registration, scope, undefined)
  store(scope, registration, instance)
  return instance
}

function readForHost(registration: Registration, view: Scope): unknown {
  const { dialect } = view.registry
  if (dialect && registration.definition.origin) return dialect.readScoped(registration, view)
  const host = scopeFor(view, registration.key)
  const mayGuess = view.guess !== undefined && !isCached(host, registration)
  const guessed = mayGuess ? readGuess(registration, host, view, build) : MISSING
  return guessed !== MISSING ? guessed : readScoped(registration, host)
}

function readSignal({ key }: Registration, scope: Scope): AbortSignal {
  return scopeFor(scope, key).unit.signal
}

function readTransient(registration: Registration, scope: Scope): unknown {
  if (registration.definition.commit !== undefined) scopeFor(scope, registration.key)
  else expectOpen(scope, registration.key)
  const plan = registration.plan ?? noteUse(registration, scope)
  return plan?.suits(scope) === true ? plan.start(scope) : build(registration, scope, undefined)
}

function readSingleton(registration: Registration, scope: Scope): unknown {
  return registration.built === true && !scope.unit.isClosed
    ? registration.value
    : buildSingleton(registration, scope)
}

function buildSingleton(registration: Registration, asker: Scope): unknown {
  const { key, owner } = registration
  expectOpen(asker, key)
  // A dialect may have let a closed scope ask.
  if (registration.built) return registration.value
  expectOpen(owner, key)
  if (asker.guess !== undefined || owner.guesses !== undefined) {
    const guessed = readGuess(registration, owner, asker, buildOn.bind(undefined, asker))
    if (guessed !== MISSING) return guessed
  }
  const instance = buildOn(asker, registration, owner.viewFor(registration))
  cache(owner, registration, instance)
  return instance
}

function buildOn(asker: Scope, singleton: Registration, view: Scope): unknown {
  try {
    // Only the first of a chain has a scope to leave, and the rest spend no stack on it.
    if (activeAmbient() === undefined) return build(singleton, view)
    return outsideAnyScope(build.bind(undefined, singleton, view, undefined))
  } catch (error) {
    discardTransients(view)
    throw explainMiss(error, singleton, asker)
  }
}

/** Builds any synchronous registration. With `prepared`, its injectors have run already. */
export function build(registration: Registration, scope: Scope, prepared?: Locals): unknown {
  const { kind, isPlain } = registration.definition
  if (kind === 'async') throw notReady(registration, scope)
  const wrapped = scope.registry.intercepted && kind !== 'alias' && kind !== 'list'
  const step = wrapped ? makeIntercepted : isPlain && prepared === undefined ? makePlain : make
  return building(registration, scope, step, prepared)
}

function makePlain(registration: Registration, scope: Scope): unknown {
  const { kind, target } = registration.definition
  const { cradle } = scope
  const value =
    kind === 'class' ? new (target as Constructor)(cradle) : (target as Callable)(cradle)
  if (registration.hooked) adopt(registration, scope, value)
  return value
}

function makeIntercepted(registration: Registration, scope: Scope, prepared?: Locals): unknown {
  // Bound, to spend little stack on each link of a long chain.
  return intercepted(registration.key, scope, make.bind(undefined, registration, scope, prepared))()
}

function make(registration: Registration, scope: Scope, prepared?: Locals): unknown {
  const { kind, target } = registration.definition
  if (kind === 'alias') {
    const key = target as Key
    return prepared?.has(key) ? prepared.get(key) : resolveKey(scope, key, false)
  }
  if (kind === 'custom') {
    const value = (target as { resolve: Callable }).resolve(containerOf(scope))
    return initAndAdopt(registration, scope, undefined, value)
  }
  const locals: Locals = prepared ?? new Map()
  if (registration.parts) return makeFromParts(registration, scope, locals)
  if (!prepared) runInjectors(registration, scope, locals)
  return initAndAdopt(registration, scope, locals, invoke(registration, scope, locals))
}

function makeFromParts({ definition, parts = [] }: Registration, scope: Scope, locals: Locals) {
  const values = parts.map((part) =>
    locals.has(part) ? locals.get(part) : instanceOf(part, scope),
  )
  if (definition.kind === 'list') return values
  const wrapper = (definition.target as Callable)(values[0], cradleWith(scope, locals))
  Transaction.openAs(values[0])?.answerTo(wrapper)
  return wrapper
}

function readValue(registration: Registration, scope: Scope): unknown {
  const { key, owner } = registration
  const { host } = scope
  expectOpen(host, key)
  expectOpen(owner, key)
  // A parent's plain value may be shadowed at any time. An input that a scope supplied may not.
  const supplied = registration.hides?.definition.kind === 'input' && owner.parent !== undefined
  if (host === owner || supplied) pin(scope, key)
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
    throw missingKey(pathFrom(scope, key), visibleFrom(scope).keys(), suspectFor(scope, key))
  }
  pin(scope, key)
}

/** Whether the factory that is running gives `key` a default. Undefined if it doesn't name it. */
export function hasDefault(key: Key): boolean | undefined {
  const consumer = currentBuild()
  return consumer && dependenciesOf(consumer.definition).keys.get(key)
}
