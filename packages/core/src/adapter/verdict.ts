// Whether a request commits.
import { commit, DONE } from '../container/commit.js'
import { hasPendingCommit, isThenable } from '../container/hooks.js'
import { extrasOf, type Scope } from '../container/model.js'
import { invalid } from '../errors/arguments.js'
import { ScopewireError } from '../errors/errors.js'
import type { RequestResult, Settings } from './options.js'
import { toError } from './thrown.js'

export function shouldCommit(settings: Settings, result: RequestResult): boolean {
  if (!settings.shouldCommit) {
    return result.error === undefined && result.status < 400 && !result.aborted
  }
  const verdict: unknown = settings.shouldCommit(result)
  // A promise is truthy whatever it holds, and `undefined` would silently commit nothing.
  if (typeof verdict === 'boolean') return verdict
  if (isThenable(verdict)) verdict.then(undefined, () => {})
  throw invalid('shouldCommit must return true or false, synchronously.')
}

/** Once the work has settled: commits what was built after the reply, and settles `outcome.ok`. */
export function commitLate(scope: Scope, settings: Settings, status: number): Promise<void> {
  const extras = extrasOf(scope)
  const { vetoed, commitFailure, succeeded, failure, aborted } = extras
  if (vetoed || commitFailure || (succeeded && !hasPendingCommit(scope))) return DONE
  try {
    const result = { status, error: failure && toError(failure.error), aborted }
    return shouldCommit(settings, result) ? commit(scope) : DONE
  } catch (error) {
    extras.commitFailure = { error }
    extras.failure ??= { error }
    return Promise.reject(error)
  }
}

export function notCommitted(status: number, cause: unknown): ScopewireError {
  return new ScopewireError(
    'NOT_COMMITTED',
    `A reply of ${status} was refused, because an error had rolled the request back. ` +
      'Answer with an error status, or call rollback() on the scope if this reply is meant.',
    { cause },
  )
}
