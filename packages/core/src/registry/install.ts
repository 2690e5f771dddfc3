// Every change to the wiring. Whether a change is allowed is for `container/register.ts` to say.
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { findLocal, localsOf, symbolsBeside } from './lookup.js'
import type { Registration } from './registration.js'
import type { Registry } from './registry.js'

export type Interceptor = (key: Key, next: () => unknown) => unknown

type Installed = Owned<Registration, 'shadowed' | 'hides' | 'next'>
type Wiring = Owned<
  Registry,
  'hasAsync' | 'intercepted' | 'hasSymbols' | 'hasUnscanned' | 'hasUndeclared'
>

const LONGEST_LOCALS_LIST = 8

export function install(registration: Installed): void {
  const { key, owner } = registration
  const registry: Wiring = owner.registry
  const inRoot: Installed | undefined = registry.registrations.get(key)
  const isSymbol = typeof key === 'symbol'
  if (isSymbol) registry.hasSymbols = true
  if (!registration.isValue) registry.hasAsync ||= holdsAsync(registration)

  if (owner.parent === undefined) {
    registration.shadowed = inRoot
      ? inRoot.shadowed
      : registry.hasUndeclared || (isSymbol && registry.hasUnscanned)
    registration.hides = inputBehind(inRoot)
    rootMapOf(registry).set(key, registration)
    registry.changed(key)
    return
  }
  if (registration.unscanned !== undefined) registry.hasUnscanned = true
  if (inRoot === undefined) registry.hasUndeclared = true
  else if (!inRoot.shadowed) {
    inRoot.shadowed = true
    registry.changed(key)
  }
  // A tenant may declare an input of its own, which its requests then supply.
  registration.hides = inRoot ?? inputBehind(findLocal(owner, key))
  addLocal(owner, registration)
}

/** A list grows at its end, so only the last part can be new. */
function holdsAsync({ definition, parts }: Registration): boolean {
  const last = parts?.at(-1)
  return definition.kind === 'async' || (last !== undefined && holdsAsync(last))
}

function inputBehind(registration: Registration | undefined): Registration | undefined {
  return registration?.definition.kind === 'input' ? registration : registration?.hides
}

function addLocal(scope: Owned<Scope, 'locals' | 'index'>, registration: Installed): void {
  let length = 0
  for (let local = scope.locals; local !== undefined; local = local.next) length++
  if (length === LONGEST_LOCALS_LIST) {
    scope.index = new Map(localsOf(scope).map((local) => [local.key, local]))
    scope.locals = undefined
  }
  if (scope.index !== undefined) {
    for (const each of [registration, ...symbolsBeside(registration)])
      scope.index.set(each.key, each)
  } else {
    registration.next = scope.locals
    scope.locals = registration
  }
}

const rootMapOf = ({ registrations }: Registry) => registrations as Map<Key, Registration>

/** Makes these the root's only registrations. */
export function reinstall(registry: Wiring, registrations: ReadonlyMap<Key, Installed>): void {
  // Open scopes keep their own registrations, and must go on finding them.
  for (const [key, current] of registry.registrations) {
    if (!current.shadowed) continue
    const restored = registrations.get(key)
    if (restored) restored.shadowed = true
    else registry.hasUndeclared = true
  }
  const map = rootMapOf(registry)
  map.clear()
  for (const [key, restored] of registrations) map.set(key, restored)
  registry.changed()
}

/** A fork may hold async parts that `install` doesn't look at. */
export function inheritAsync(fork: Wiring, original: Registry): void {
  fork.hasAsync = original.hasAsync
}

const interceptors = new WeakMap<Scope, readonly Interceptor[]>()

export function ownInterceptors(scope: Scope): readonly Interceptor[] {
  return interceptors.get(scope.host) ?? []
}

/** Those of the scope and above, innermost first. */
export function interceptorsOf(scope: Scope | undefined): Interceptor[] {
  return scope ? [...interceptorsOf(scope.parent), ...ownInterceptors(scope)] : []
}

export function setInterceptors(scope: Scope, list: readonly Interceptor[]): void {
  interceptors.set(scope.host, list)
  const registry: Wiring = scope.registry
  if (registry.intercepted || list.length === 0) return
  registry.intercepted = true
  registry.changed()
}
