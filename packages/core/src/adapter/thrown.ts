import { ScopewireError } from '../errors/errors.js'

/** Whether a value given to `next`, or thrown, reaches the error handlers. */
export function countsAsError(value: unknown): boolean {
  return Boolean(value) && value !== 'route' && value !== 'router'
}

/** The frameworks take some thrown values for "carry on". A failing guard must never mean that. */
export function toError(thrown: unknown): unknown {
  if (countsAsError(thrown)) return thrown
  const shown = typeof thrown === 'string' ? `'${thrown}'` : String(thrown)
  const message = `A handler or service threw ${shown}. Throw an Error instead.`
  return new ScopewireError('NOT_AN_ERROR', message, { cause: thrown })
}
