import { disposed } from '../errors/wiring.js'
import { isThenable, pendingCommit } from './hooks.js'
import { CLOSING, type Extras, extrasOf, type Scope } from './model.js'

export const DONE: Promise<void> = Promise.resolve()

/** Runs the pending commit hooks, dependents first. Callers that overlap share one run. */
export function commit(scope: Scope): Promise<void> {
  const extras = extrasOf(scope)
  if (extras.committing) return extras.committing
  if (extras.commitFailure) return Promise.reject(extras.commitFailure.error)
  if (scope.phase >= CLOSING) return Promise.reject(disposed())
  try {
    extras.committing = commitPending(scope, extras)
  } catch (error) {
    return Promise.reject(error)
  }
  return extras.committing ?? DONE
}

/** Stays synchronous until a hook returns a promise. */
function commitPending(scope: Scope, extras: Extras): Promise<void> | undefined {
  const fail = (error: unknown): never => {
    extras.committing = undefined
    extras.commitFailure = { error }
    extras.failure ??= { error }
    throw error
  }
  for (;;) {
    if (scope.phase >= CLOSING) fail(disposed())
    if (extras.vetoed) break
    // From the newest each time: a hook may build an instance that depends on those still pending.
    const hook = pendingCommit(scope)
    if (hook === undefined) {
      extras.succeeded = true
      break
    }
    const run = hook.commit
    hook.commit = undefined
    let result: unknown
    try {
      result = run?.(hook.value)
    } catch (error) {
      fail(error)
    }
    if (isThenable(result)) {
      return Promise.resolve(result).then(() => {
        hook.committed = true
        return commitPending(scope, extras)
      }, fail)
    }
    hook.committed = true
  }
  extras.committing = undefined
  return undefined
}
