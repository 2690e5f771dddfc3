// Whether a request commits.
import { invalid } from '../errors/arguments.js'
import { ScopewireError } from '../errors/errors.js'
import { isThenable } from '../promises.js'
import type { RequestResult, Settings } from './options.js'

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

export function notCommitted(status: number, cause: unknown): ScopewireError {
  return new ScopewireError(
    'NOT_COMMITTED',
    `A reply of ${status} was refused, because an error had rolled the request back. ` +
      'Answer with an error status, or call rollback() on the scope if this reply is meant.',
    { cause },
  )
}
