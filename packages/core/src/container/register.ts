// The registering verbs: what they refuse, and who then owns a value.
import { expectFunction, expectRecord, invalid } from '../errors/arguments.js'
import { RegistrationError } from '../errors/errors.js'
import { quote } from '../errors/wiring.js'
import { hookOf } from '../lifecycle/hooks.js'
import { appended, decorated } from '../registry/compose.js'
import { install } from '../registry/install.js'
import { find } from '../registry/lookup.js'
import {
  type Registration,
  registrationOf,
  standsForInput,
  suppliedValue,
} from '../registry/registration.js'
import { AsyncBuild } from '../resolution/async-build.js'
import { isCached } from '../resolution/cache.js'
import { expectOpen } from '../resolution/guards.js'
import { Guess } from '../resolution/guess.js'
import { interrupt } from '../resolution/stack.js'
import { type BuildOptions, toDefinition } from '../resolvers/factories.js'
import { expectKey, keysOf } from '../resolvers/keys.js'
import { Definition } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'

/** Registers every entry of `map`, or none if one is refused. */
export function registerAll(
  scope: Scope,
  map: unknown,
  define: (entry: unknown, key: Key) => Definition,
): void {
  const entries = expectRecord('register', map)
  const registrations = keysOf(entries).map((key) => {
    expectReplaceable(scope, key)
    return registrationOf(key, scope, define(entries[key], key))
  })
  for (const registration of registrations) {
    put(registration)
    adoptValue(registration)
  }
}

export function registerOne(scope: Scope, key: unknown, definition: Definition): void {
  const registration = registrationOf(expectReplaceable(scope, key), scope, definition)
  put(registration)
  adoptValue(registration)
}

/** Takes `(map, options?)` or `(key, Target, options?)`. A lifetime may stand for the options. */
export function registerTargets(
  scope: Scope,
  as: (target: unknown, options?: BuildOptions) => Definition,
  [keyOrMap, second, third]: unknown[],
): void {
  const toOptions = (given: unknown = {}): BuildOptions =>
    typeof given === 'string' ? { lifetime: given } : expectRecord('A resolver', given)
  const define = (entry: unknown, shared: unknown): Definition => {
    const [target, own] = Array.isArray(entry) ? entry : [entry]
    return as(target, { ...toOptions(shared), ...toOptions(own) })
  }
  if (typeof keyOrMap === 'object') registerAll(scope, keyOrMap, (entry) => define(entry, second))
  else registerOne(scope, keyOrMap, define(second, third))
}

export function registerValue(scope: Scope, key: unknown, value: unknown): void {
  put(suppliedValue(expectSuppliable(scope, key, value), scope, value))
}

/** `registerAll` for plain values, which every request supplies. */
export function registerValues(scope: Scope, map: unknown): void {
  const values = { ...expectRecord('registerValue', map) }
  // Listing a map's symbols takes a quarter of a request, so where no symbol can be in use yet, the
  // scope keeps the copy, to look in if one is ever asked for.
  const isLazy =
    scope.parent !== undefined && scope.pins === undefined && !scope.registry.hasSymbols
  if (isLazy && supplyNames(scope, values)) return
  const keys = keysOf(values)
  for (const key of keys) expectSuppliable(scope, key, values[key])
  for (const key of keys) put(suppliedValue(key, scope, values[key]))
}

// In a for...in loop V8 answers this for free, which it doesn't for `Object.hasOwn`.
const { hasOwnProperty: isOwn } = Object.prototype

/** Returns whether there were any. Unlike `Object.keys`, for...in allocates nothing. */
function supplyNames(scope: Scope, values: Record<string | symbol, unknown>): boolean {
  let first: Registration | undefined
  let rest: Registration[] | undefined
  for (const name in values) {
    if (!isOwn.call(values, name)) continue
    const value = values[name]
    expectSuppliable(scope, name, value)
    if (first === undefined) first = suppliedValue(name, scope, value, values)
    else if (rest === undefined) rest = [suppliedValue(name, scope, value)]
    else rest.push(suppliedValue(name, scope, value))
  }
  if (first !== undefined) put(first)
  rest?.forEach(put)
  return first !== undefined
}

export function append(scope: Scope, key: Key, resolver: unknown): void {
  const item = registrationOf(expectReplaceable(scope, key), scope, toDefinition(resolver, key))
  put(appended(item))
  adoptValue(item)
}

export function decorate(scope: Scope, key: Key, wrap: unknown): void {
  put(decorated(scope, expectReplaceable(scope, key), expectFunction('decorate', wrap)))
}

function put(registration: Registration): void {
  install(registration)
  if (registration.owner.guesses !== undefined) Guess.review(registration.owner)
}

/** A value is open already, so its container disposes it whether or not anyone reads it. */
function adoptValue(registration: Registration): void {
  const { isValue, owner, value, definition } = registration
  if (!isValue || definition.dispose === undefined) return
  owner.unit.adopt(hookOf(registration, owner, value, definition.dispose, false))
}

function expectSuppliable(scope: Scope, candidate: unknown, value: unknown): Key {
  const key = expectReplaceable(scope, candidate)
  if (value instanceof Definition) {
    throw invalid(`${quote(key)} needs the value itself here. For a resolver, use register().`)
  }
  return key
}

/** Refuses a key whose old value something would silently keep, or whose new one would leak. */
function expectReplaceable(scope: Scope, candidate: unknown): Key {
  const key = expectKey(candidate)
  interrupt()
  expectOpen(scope)
  if (scope.summary !== 0 || scope.singletons !== undefined || scope.builds !== undefined) {
    expectUnbuilt(scope, key)
  }
  if (scope.pins !== undefined) expectUnpinned(scope, key)
  if (scope.unit.hasUnitsBelow) expectUnshared(scope, key)
  return key
}

function expectUnbuilt(scope: Scope, key: Key): void {
  if (scope.registry.dialect) return
  const current = find(scope, key)
  if (!current || !isBuiltIn(scope, current)) return
  const fix = scope.parent ? 'Register it earlier' : 'To replace it in a test, use fork()'
  const message = `${quote(key)} is already built, and its users would keep the old one. ${fix}.`
  throw new RegistrationError('ALREADY_BUILT', message, { path: [key] })
}

function expectUnpinned(scope: Scope, key: Key): void {
  if (scope.registry.dialect) return
  for (let pin = scope.pins; pin !== undefined; pin = pin.next) {
    // A transient that outlives its failed consumer may have left a pin.
    if (pin.key !== key || !(pin.consumer.buildingIn || isBuiltIn(scope, pin.consumer))) continue
    const consumer = quote(pin.consumer.key)
    const fix = `Register it before ${consumer} is first used${scope.parent ? '' : ', or use fork()'}`
    const message = `${quote(key)} comes too late: ${consumer} is already built without this value. ${fix}.`
    throw new RegistrationError('ALREADY_USED', message, { path: [pin.consumer.key, key] })
  }
}

/** Middleware that supplies the user to the container, not to its request, gives them to everyone. */
function expectUnshared(scope: Scope, key: Key): void {
  const current = find(scope, key)
  // A tenant may change an input that it has supplied itself.
  if (!current || !(scope.parent ? current.definition.kind === 'input' : standsForInput(current))) {
    return
  }
  const isAnswering = scope.unit.unitsBelow.some(
    ({ driver, parent }) =>
      driver?.kind === 'request' && !driver.answered && (!scope.parent || parent === scope.unit),
  )
  if (!isAnswering || scope.unit.driver) return
  const message = `${quote(key)} is an input, and every request would get this value. Supply it on req.scope, or on ctx.state.container.`
  throw new RegistrationError('SHARED_INPUT', message, { path: [key] })
}

function isBuiltIn(scope: Scope, registration: Registration): boolean {
  const { lifetime, owner, parts } = registration
  if (lifetime !== 'TRANSIENT' && (lifetime === 'SCOPED' || owner === scope)) {
    const build = AsyncBuild.find(scope, registration)
    if (isCached(scope, registration) || (build && !Guess.behind(build.scope))) return true
  }
  return parts?.some((part) => isBuiltIn(scope, part)) ?? false
}
