// Going back to an earlier state, and copying one: save, restore, clear and fork.
import { expectRecord, invalid } from '../errors/arguments.js'
import { nearNames } from '../errors/near-names.js'
import { quote } from '../errors/wiring.js'
import type { Key } from '../types/index.js'
import { forgetSingletons, runDisposers } from './dispose.js'
import { expectOpen } from './guards.js'
import { interceptorsOf } from './invoke.js'
import { visibleFrom } from './lookup.js'
import {
  extrasOf,
  type Hook,
  type Interceptor,
  type Pin,
  Registration,
  type Scope,
} from './model.js'
import { install } from './register.js'

/** How much a container had built at some moment. */
interface Mark {
  readonly singletons: number
  readonly hooks?: Hook
  readonly pins?: Pin
}

interface Snapshot extends Mark {
  readonly registrations: ReadonlyMap<Key, Registration>
  readonly interceptors?: readonly Interceptor[]
}

const snapshots = new WeakMap<Scope, Snapshot[]>()

export function mark({ extras, hooks, pins }: Scope): Mark {
  return { singletons: extras?.singletons?.length ?? 0, hooks, pins }
}

/** Forgets and disposes all that was built since the mark. */
export function rewind(scope: Scope, to: Mark, ok: boolean): Promise<void> {
  const dropped = { hooks: scope.hooks }
  scope.hooks = to.hooks
  scope.pins = to.pins
  scope.attempts = undefined
  extrasOf(scope).rewinds++
  scope.registry.version++
  forgetSingletons(scope, to.singletons)
  return runDisposers(scope, dropped, to.hooks, ok, undefined)
}

export function save(root: Scope): void {
  expectRoot(root, 'save')
  const snapshot = {
    ...mark(root),
    registrations: visibleFrom(root),
    interceptors: root.extras?.interceptors,
  }
  snapshots.set(root, [...(snapshots.get(root) ?? []), snapshot])
}

export function restore(root: Scope): Promise<void> {
  expectRoot(root, 'restore')
  const snapshot = snapshots.get(root)?.pop()
  if (!snapshot) throw invalid('There is nothing to restore. Call save() first.')
  return revert(root, snapshot)
}

export function clear(root: Scope): Promise<void> {
  expectRoot(root, 'clear')
  snapshots.delete(root)
  return revert(root, { singletons: 0, registrations: new Map() })
}

function revert(root: Scope, snapshot: Snapshot): Promise<void> {
  const { registry } = root
  // Open scopes keep their own registrations, and must go on finding them.
  for (const [key, current] of registry.registrations) {
    if (!current.shadowed) continue
    const restored = snapshot.registrations.get(key)
    if (restored) restored.shadowed = true
    else registry.hasUndeclared = true
  }
  registry.registrations.clear()
  for (const [key, restored] of snapshot.registrations) registry.registrations.set(key, restored)
  registry.cradles.forget()
  extrasOf(root).interceptors = snapshot.interceptors
  return rewind(root, snapshot, true)
}

function expectRoot(scope: Scope, method: string): void {
  expectOpen(scope)
  if (scope.parent) throw invalid(`${method}() is for the root container, not a scope.`)
}

/** Gives the empty root `fork` the registrations that `original` sees, with no instance or hook. */
export function copyInto(fork: Scope, original: Scope): void {
  const copy = ({ key, definition, isValue, value, parts }: Registration): Registration =>
    new Registration(key, fork, definition, isValue ? value : undefined, parts?.map(copy))
  for (const registration of visibleFrom(original).values()) install(copy(registration))
  extrasOf(fork).interceptors = interceptorsOf(original)
  fork.registry.hasAsync = original.registry.hasAsync
  fork.registry.intercepted = original.registry.intercepted
}

/** A mistyped override would leave the real service in place. `db2` beside `db` is no slip. */
export function expectOverrides({ registry }: Scope, overrides: unknown): object {
  const map = expectRecord('fork', overrides)
  const names = [...registry.registrations.keys()].filter((key) => typeof key === 'string')
  const stem = (name: string): string => name.replace(/\d/g, '')
  for (const name of Object.keys(map).filter((key) => !registry.registrations.has(key))) {
    const near = nearNames(name, names).find((other) => stem(other) !== stem(name))
    if (!near) continue
    const fix = `Did you mean ${quote(near)}? To add it, use fork().register()`
    throw invalid(`fork has no ${quote(name)} to override. ${fix}.`)
  }
  return map
}
