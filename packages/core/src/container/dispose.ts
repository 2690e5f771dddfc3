// Runs disposers. `shutdown.ts` decides when.
import type { Definition } from '../resolvers/resolver.js'
import type { Outcome } from '../types/index.js'
import { DONE } from './commit.js'
import { hasPendingCommit, isThenable } from './hooks.js'
import { CLOSED, CLOSING, extrasOf, type Hook, NO_SLOTS, type Scope } from './model.js'

/** Disposes what the scope holds, dependents first. Synchronous until a disposer isn't. */
export function close(scope: Scope): Promise<void> {
  scope.phase = CLOSING
  const { extras } = scope
  const ok = extras?.succeeded === true && !extras.failure && !hasPendingCommit(scope)
  const closing = runDisposers(scope, scope, undefined, ok, undefined)
  if (closing !== DONE) extrasOf(scope).closing ??= closing
  return closing
}

/**
 * Empties a list of hooks down to `until`. The list is the scope's own when it is closing, so
 * whatever a disposer builds is disposed too.
 */
export function runDisposers(
  scope: Scope,
  list: Pick<Scope, 'hooks'>,
  until: Hook | undefined,
  ok: boolean,
  earlierErrors: unknown[] | undefined,
): Promise<void> {
  let errors = earlierErrors
  for (let hook = list.hooks; hook !== undefined && hook !== until; hook = list.hooks) {
    list.hooks = hook.next
    const { dispose, value } = hook
    try {
      const result = dispose?.(value, outcomeOf(scope, ok && !hook.commit, hook.committed))
      if (isThenable(result)) return resumeAfter(result, scope, list, until, ok, errors)
    } catch (error) {
      errors = [...(errors ?? []), error]
    }
  }
  if (list === scope) markClosed(scope)
  if (errors === undefined) return DONE
  return Promise.reject(new AggregateError(errors, `${errors.length} disposer(s) failed.`))
}

function resumeAfter(
  result: PromiseLike<unknown>,
  scope: Scope,
  list: Pick<Scope, 'hooks'>,
  until: Hook | undefined,
  ok: boolean,
  errors: unknown[] | undefined,
): Promise<void> {
  const resume = (known: unknown[] | undefined): Promise<void> | undefined => {
    const rest = runDisposers(scope, list, until, ok, known)
    return rest === DONE ? undefined : rest
  }
  return Promise.resolve(result).then(
    () => resume(errors),
    (error) => resume([...(errors ?? []), error]),
  )
}

function markClosed(scope: Scope): void {
  scope.phase = CLOSED
  scope.buildsScoped = false
  scope.slots = NO_SLOTS
  scope.freeSlots = 0
  const singletons = scope.extras?.singletons
  if (singletons !== undefined) forgetSingletons(scope, 0)
}

export function forgetSingletons(scope: Scope, keep: number): void {
  for (const registration of scope.extras?.singletons?.splice(keep) ?? []) {
    registration.built = false
    registration.value = undefined
  }
}

function outcomeOf({ extras }: Scope, ok: boolean, committed: boolean): Outcome {
  const aborted = extras?.aborted === true
  const failure = extras?.failure
  return failure ? { ok, committed, aborted, error: failure.error } : { ok, committed, aborted }
}

/** Disposes an instance that is no longer wanted: next in turn if disposers are running, else now. */
export function disposeLate(scope: Scope, { dispose, commit }: Definition, value: unknown): void {
  const list: Pick<Scope, 'hooks'> = scope.phase === CLOSING ? scope : { hooks: undefined }
  list.hooks = { value, dispose, commit, committed: false, next: list.hooks }
  if (list === scope) return
  runDisposers(scope, list, undefined, false, undefined).catch((error) => report(scope, error))
}

/** For a failure that has no caller left to reject. */
export function report(scope: Scope, error: unknown): void {
  if (scope.manager) scope.manager.report(error)
  else console.error(error)
}
