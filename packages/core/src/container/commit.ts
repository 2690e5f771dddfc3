import { disposed } from '../errors/wiring.js'
import { isThenable } from './hooks.js'
import { CLOSING, type Extras, extrasOf, type Hook, type Scope } from './model.js'

export const DONE: Promise<void> = Promise.resolve()

/** Runs the pending commit hooks, dependents first. Callers that overlap share one run. */
export function commit(scope: Scope): Promise<void> {
  const extras = extrasOf(scope)
  if (extras.committing) return extras.committing
  if (extras.commitFailure) return Promise.reject(extras.commitFailure.error)
  if (scope.phase >= CLOSING) return Promise.reject(disposed())
  try {
    extras.committing = commitFrom(scope.hooks, scope, extras)
  } catch (error) {
    return Promise.reject(error)
  }
  return extras.committing ?? DONE
}

/** Stays synchronous until a hook returns a promise. */
function commitFrom(
  first: Hook | undefined,
  scope: Scope,
  extras: Extras,
): Promise<void> | undefined {
  const fail = (error: unknown): never => {
    extras.committing = undefined
    extras.commitFailure = { error }
    extras.failure ??= { error }
    throw error
  }
  // A hook may build more instances, so the last pass starts again from the newest.
  let hook = nextPending(first) ?? nextPending(scope.hooks)
  for (; hook && !extras.vetoed; hook = nextPending(hook) ?? nextPending(scope.hooks)) {
    const current = hook
    const run = current.commit
    current.commit = undefined
    let result: unknown
    try {
      if (scope.phase >= CLOSING) throw disposed()
      result = run?.(current.value)
    } catch (error) {
      fail(error)
    }
    if (isThenable(result)) {
      return Promise.resolve(result).then(() => {
        current.committed = true
        return commitFrom(current, scope, extras)
      }, fail)
    }
    current.committed = true
  }
  extras.committing = undefined
  if (!extras.vetoed) extras.succeeded = true
  return undefined
}

function nextPending(first: Hook | undefined): Hook | undefined {
  let hook = first
  while (hook !== undefined && hook.commit === undefined) hook = hook.next
  return hook
}
