import { expectFunction, expectRecord, invalid } from '../errors/arguments.js'
import { RegistrationError } from '../errors/errors.js'
import { missingKey, quote } from '../errors/wiring.js'
import { asValue, toDefinition } from '../resolvers/factories.js'
import { expectKey, keysOf } from '../resolvers/keys.js'
import type { Lifetime } from '../resolvers/lifetime.js'
import { Definition } from '../resolvers/resolver.js'
import type { Key } from '../types/index.js'
import { expectOpen } from './guards.js'
import { addHook } from './hooks.js'
import { find, findLocal, localsOf, visibleFrom } from './lookup.js'
import { NO_SLOTS, Registration, type Scope } from './model.js'
import { isCached } from './slots.js'

/** Stands in for `asValue(v)`, so that supplying a value makes one object rather than two. */
export const PLAIN_VALUE = asValue(undefined)
const LIST = new Definition('list', undefined, 'TRANSIENT')
const LONGEST_LOCALS_LIST = 8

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
    install(registration)
    ownValue(registration)
  }
}

export function registerOne(scope: Scope, key: unknown, definition: Definition): void {
  const registration = registrationOf(expectReplaceable(scope, key), scope, definition)
  install(registration)
  ownValue(registration)
}

export function registerValue(scope: Scope, key: unknown, value: unknown): void {
  install(new Registration(expectSuppliable(scope, key, value), scope, PLAIN_VALUE, value))
}

function expectSuppliable(scope: Scope, candidate: unknown, value: unknown): Key {
  const key = expectReplaceable(scope, candidate)
  if (value instanceof Definition) {
    throw invalid(`${quote(key)} needs the value itself here. For a resolver, use register().`)
  }
  return key
}

/** `registerAll` for plain values, which every request supplies. */
export function registerValues(scope: Scope, map: unknown): void {
  const values = expectRecord('registerValue', map)
  const keys = keysOf(values)
  if (keys.length > 1) for (const key of keys) expectSuppliable(scope, key, values[key])
  for (let at = 0; at < keys.length; at++)
    registerValue(scope, keys[at], values[keys[at] as string])
}

export function append(scope: Scope, key: Key, resolver: unknown): void {
  expectReplaceable(scope, key)
  const item = registrationOf(key, scope, toDefinition(resolver, key))
  if (item.definition.kind === 'input') throw invalid(`The list ${quote(key)} can't hold an input.`)
  const extended = (list: Registration | undefined): Registration => {
    const { definition = LIST, parts = [] } = list ?? {}
    if (definition === LIST) return new Registration(key, scope, LIST, undefined, [...parts, item])
    if (definition.kind !== 'decorator') {
      throw invalid(`${quote(key)} is not a list. Add every item with append(), the first too.`)
    }
    return new Registration(key, scope, definition, undefined, [extended(parts[0])])
  }
  install(extended(find(scope, key)))
  scope.registry.hasAsync ||= item.definition.kind === 'async'
  ownValue(item)
}

export function decorate(scope: Scope, key: Key, wrap: unknown): void {
  expectReplaceable(scope, key)
  expectFunction('decorate', wrap)
  const inner = find(scope, key)
  if (!inner) throw missingKey([key], visibleFrom(scope).keys())
  if (inner.definition.kind === 'input') {
    throw invalid(
      `Supplying the input ${quote(key)} would drop its decorator. Wrap it in a service.`,
    )
  }
  const definition = new Definition('decorator', wrap, lifetimeBehind(inner, scope))
  install(new Registration(key, scope, definition, undefined, [inner]))
}

function lifetimeBehind(registration: Registration, scope: Scope): Lifetime {
  const seen = new Set<Registration>()
  let current = registration
  while (current.definition.kind === 'alias' && !seen.has(current)) {
    seen.add(current)
    const target = find(scope, current.definition.target as Key)
    if (!target) throw missingKey([current.key, current.definition.target as Key], [])
    current = target
  }
  return current.lifetime
}

export function registrationOf(key: Key, owner: Scope, definition: Definition): Registration {
  const value = definition.kind === 'value' ? definition.target : undefined
  return new Registration(key, owner, definition, value)
}

/** A value is open already, so its container disposes it whether or not anyone reads it. */
function ownValue({ isValue, owner, value, definition }: Registration): void {
  if (isValue) addHook(owner, value, definition.dispose, undefined)
}

export function install(registration: Registration): void {
  const { key, owner } = registration
  const { registry } = owner
  const inRoot = registry.registrations.get(key)
  if (registration.definition.kind === 'async') registry.hasAsync = true

  if (owner.parent === undefined) {
    registration.shadowed = inRoot ? inRoot.shadowed : registry.hasUndeclared
    registry.registrations.set(key, registration)
    registry.version++
    if (inRoot?.hasGetter) registry.cradles.forget()
    return
  }
  if (inRoot === undefined) registry.hasUndeclared = true
  else if (!inRoot.shadowed) {
    inRoot.shadowed = true
    if (inRoot.hasGetter) registry.cradles.forget()
  }
  registration.hides = inRoot ?? inputAbove(owner, key)
  addLocal(owner, registration)
}

/** A tenant may declare an input of its own, which its requests then supply. */
function inputAbove(scope: Scope, key: Key): Registration | undefined {
  const above = findLocal(scope, key)
  return above?.definition.kind === 'input' ? above : above?.hides
}

function addLocal(scope: Scope, registration: Registration): void {
  let length = 0
  for (let local = scope.locals; local !== undefined; local = local.next) length++
  if (length === LONGEST_LOCALS_LIST) {
    scope.index = new Map(localsOf(scope).map((local) => [local.key, local]))
    scope.locals = undefined
  }
  if (scope.index !== undefined) scope.index.set(registration.key, registration)
  else {
    registration.next = scope.locals
    scope.locals = registration
  }
}

/** Refuses a key whose old value something in this container would silently keep. */
function expectReplaceable(scope: Scope, candidate: unknown): Key {
  const key = expectKey(candidate)
  expectOpen(scope)
  if (scope.slots !== NO_SLOTS || scope.extras !== undefined || scope.attempts !== undefined) {
    const current = find(scope, key)
    if (current && isBuiltIn(scope, current)) {
      const fix = scope.parent ? 'Register it earlier' : 'To replace it in a test, use fork()'
      const message = `${quote(key)} is already built, and its users would keep the old one. ${fix}.`
      throw new RegistrationError('ALREADY_BUILT', message, { path: [key] })
    }
  }
  for (let pin = scope.pins; pin !== undefined; pin = pin.next) {
    // A transient that outlives its failed consumer may have left a pin.
    if (pin.key !== key || !(pin.consumer.buildingIn || isBuiltIn(scope, pin.consumer))) continue
    const consumer = quote(pin.consumer.key)
    const fix = `Register it before ${consumer} is first used${scope.parent ? '' : ', or use fork()'}`
    const message = `${quote(key)} comes too late: ${consumer} is already built without this value. ${fix}.`
    throw new RegistrationError('ALREADY_USED', message, { path: [pin.consumer.key, key] })
  }
  return key
}

function isBuiltIn(scope: Scope, registration: Registration): boolean {
  const elsewhere = registration.lifetime === 'SINGLETON' && registration.owner !== scope
  if (!elsewhere && isCached(scope, registration)) return true
  for (let attempt = scope.attempts; attempt; attempt = attempt.next) {
    if (attempt.registration === registration && attempt.awaits) return true
  }
  return registration.parts?.some((part) => isBuiltIn(scope, part)) ?? false
}
