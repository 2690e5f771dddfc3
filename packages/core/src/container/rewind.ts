// Going back to an earlier state: after a failed `start()`, and for `restore()` and `clear()`.
import { invalid } from '../errors/arguments.js'
import { buildsLanded, discard, whenQuiet } from '../lifecycle/discard.js'
import { type Hook, toArray } from '../lifecycle/hooks.js'
import { DONE } from '../promises.js'
import { NO_WIRING, revertTo, type Snapshot, snapshotOf } from '../registry/snapshots.js'
import { AsyncBuild } from '../resolution/async-build.js'
import { forgetSingletons } from '../resolution/cache.js'
import { expectOpen } from '../resolution/guards.js'
import { Guess } from '../resolution/guess.js'
import { type Pin, resetPins } from '../resolution/pins.js'
import type { Scope } from '../scope.js'

/** How much a container had built at some moment. */
export interface Mark {
  readonly singletons: number
  readonly hooks: ReadonlySet<Hook>
  readonly pins?: Pin
  readonly guesses?: readonly Guess[]
}

const saved = new WeakMap<Scope, [Snapshot, Mark][]>()
const rewinds = new WeakMap<Scope, number>()

export function markOf(scope: Scope): Mark {
  const { singletons = [], unit, pins } = scope
  const hooks = new Set(toArray(unit.newestHook))
  return { singletons: singletons.length, hooks, pins, guesses: Guess.builtIn(scope) }
}

/** How often it has gone back. A mark from before the last time may be out of date. */
export function timesRewound(scope: Scope): number {
  return rewinds.get(scope) ?? 0
}

/** Forgets all that was built since the mark, and returns the hooks that this leaves to dispose. */
export function rewind(scope: Scope, to: Mark): Set<Hook> {
  rewinds.set(scope, timesRewound(scope) + 1)
  AsyncBuild.cancelAll(scope)
  const lost = new Set(toArray(scope.unit.newestHook).filter((hook) => !to.hooks.has(hook)))
  Guess.reset(scope, to.guesses, lost)
  resetPins(scope, to.pins)
  forgetSingletons(scope, to.singletons)
  scope.shortcuts.expire()
  return lost
}

export function save(root: Scope): void {
  expectRoot(root, 'save')
  saved.set(root, [...(saved.get(root) ?? []), [snapshotOf(root), markOf(root)]])
}

export function restore(root: Scope): Promise<void> {
  expectRoot(root, 'restore')
  const last = saved.get(root)?.pop()
  if (!last) throw invalid('There is nothing to restore. Call save() first.')
  return revert(root, ...last)
}

export function clear(root: Scope): Promise<void> {
  expectRoot(root, 'clear')
  saved.delete(root)
  return revert(root, NO_WIRING, { singletons: 0, hooks: new Set() })
}

function revert(root: Scope, snapshot: Snapshot, mark: Mark): Promise<void> {
  const { unit } = root
  revertTo(root, snapshot)
  const dropped = rewind(root, mark)
  if (dropped.size === 0) return DONE
  const dispose = (): Promise<void> => whenQuiet(unit, () => discard(unit, dropped, true))
  return buildsLanded(unit)?.then(dispose) ?? dispose()
}

function expectRoot(scope: Scope, method: string): void {
  expectOpen(scope)
  if (scope.parent) throw invalid(`${method}() is for the root container, not a scope.`)
}
