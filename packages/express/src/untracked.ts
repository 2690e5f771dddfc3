import { countsAsError, isThenable, toError } from '@scopewire/core/adapter'
import type { NextFunction } from 'express'

/**
 * With no scope to keep open, what is left is to pass a failure on exactly once. A unit test may
 * await the result, and gets the failure itself if it gave no `next`.
 */
export function runUntracked(
  next: NextFunction | undefined,
  call: (next: NextFunction) => unknown,
): unknown {
  let forwarded: unknown
  const fail = (thrown: unknown): void => {
    const error = toError(thrown)
    if (!next) throw error
    if (forwarded === undefined) {
      forwarded = error
      next(error)
    } else if (error !== forwarded) console.error(error)
  }
  try {
    const result = call((signal?: unknown) => {
      if (countsAsError(signal)) fail(signal)
      else next?.(signal)
    })
    return isThenable(result) ? Promise.resolve(result).catch(fail) : result
  } catch (error) {
    return fail(error)
  }
}
