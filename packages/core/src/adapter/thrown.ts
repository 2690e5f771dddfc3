import { ScopewireError } from '../errors/errors.js'

/** The frameworks take some thrown values for "carry on". A failing guard must never mean that. */
export function toError(thrown: unknown): unknown {
  if (thrown && thrown !== 'route' && thrown !== 'router') return thrown
  const shown = typeof thrown === 'string' ? `'${thrown}'` : String(thrown)
  const message = `A handler or service threw ${shown}. Throw an Error instead.`
  return new ScopewireError('NOT_AN_ERROR', message, { cause: thrown })
}
