// When a container closes: after the work that holds it open, or when time runs out.
import { unexpected } from '../errors/arguments.js'
import { DONE } from './commit.js'
import { close, report } from './dispose.js'
import { expectOpen } from './guards.js'
import { isThenable } from './hooks.js'
import { DRAINING, type Extras, extrasOf, type Manager, OPEN, type Scope } from './model.js'

const ROOT_TIMEOUT_MS = 10_000
export const LONGEST_TIMER_MS = 2 ** 31 - 1

export function dispose(scope: Scope, timeoutMs?: number): Promise<void> {
  if (scope.phase !== OPEN) return scope.extras?.closing ?? DONE
  if (scope.parent === undefined) {
    extrasOf(scope).succeeded = true
    scope.phase = DRAINING
    abortSignal(scope)
  }
  const { extras } = scope
  if (extras === undefined || !isBusy(extras)) return close(scope)
  scope.phase = DRAINING
  extras.closing = drain(scope, extras, timeoutMs ?? (scope.parent ? undefined : ROOT_TIMEOUT_MS))
  return extras.closing
}

function isBusy(extras: Extras): boolean {
  return extras.holds > 0 || extras.committing !== undefined
}

async function drain(scope: Scope, extras: Extras, timeoutMs?: number): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined
  const timedOut = await new Promise<boolean>((resolve) => {
    const check = (): void => {
      if (extras.committing) extras.committing.then(check, check)
      else if (extras.holds === 0) resolve(false)
    }
    extras.stopWaiting = (force) => (force ? resolve(true) : check())
    if (timeoutMs !== undefined) {
      timer = setTimeout(resolve, Math.min(timeoutMs, LONGEST_TIMER_MS), true)
    }
    check()
  })
  clearTimeout(timer)
  if (timedOut) {
    giveUp(scope)
    const open: Manager[] = []
    for (let manager = scope.registry.managed; manager; manager = manager.older) {
      if (isBelow(manager.scope, scope)) open.push(manager)
    }
    open.reverse()
    // Each waits for those below it, so children still close before their parents.
    await Promise.all(open.map((manager) => manager.cut()))
  }
  return close(scope)
}

function isBelow({ parent }: Scope, ancestor: Scope): boolean {
  return parent !== undefined && (parent === ancestor || isBelow(parent, ancestor))
}

/** Closes a scope uncommitted, without waiting for its work. */
export function disposeNow(scope: Scope): Promise<void> {
  if (scope.phase <= DRAINING) giveUp(scope)
  const closing = dispose(scope)
  scope.extras?.stopWaiting?.(true)
  return closing
}

function giveUp(scope: Scope): void {
  const extras = extrasOf(scope)
  extras.vetoed = true
  extras.succeeded = false
  abort(scope)
}

/** The client has left, or shutdown has cut the work short. */
export function abort(scope: Scope): void {
  extrasOf(scope).aborted = true
  abortSignal(scope)
}

function abortSignal(scope: Scope): void {
  const extras = extrasOf(scope)
  extras.signalled = true
  extras.controller?.abort()
}

export function signalOf(scope: Scope): AbortSignal {
  const extras = extrasOf(scope)
  extras.controller ??= new AbortController()
  if (extras.signalled) extras.controller.abort()
  return extras.controller.signal
}

export function hold(scope: Scope): void {
  extrasOf(scope).holds++
  scope.manager?.hold()
}

export function release(scope: Scope): void {
  const extras = extrasOf(scope)
  if (--extras.holds === 0) extras.stopWaiting?.(false)
  scope.manager?.release()
}

export function waitUntil(scope: Scope, work: unknown): void {
  if (!isThenable(work)) throw unexpected('waitUntil', 'a promise', work)
  expectOpen(scope)
  hold(scope)
  Promise.resolve(work).then(
    () => release(scope),
    (error) => {
      // The root outlives any one piece of work, so a failure is not its outcome.
      if (scope.parent) extrasOf(scope).failure ??= { error }
      report(scope, error)
      release(scope)
    },
  )
}
