// Sends SQL text by pg's callback form. Its promise form adds two promises to each statement, which
// is a few percent of a short transaction.
import type { Statement } from './fence.js'
import type { PgClient } from './pg-client.js'

export interface PgResult {
  command?: string
}

/** A look-alike, or an app's own wrapper, may know only promises. */
export function takesCallbacks(client: PgClient): boolean {
  return client.connection !== undefined && !Object.hasOwn(client, 'query')
}

/** For a client that `takesCallbacks`. `statement` hears how it ended, once. */
export function queryText(
  client: PgClient,
  sql: string,
  values?: unknown,
  statement?: Statement,
): Promise<PgResult> {
  return new Promise((resolve) => {
    let isSettled = false
    // pg calls back twice for a value that it can't serialise.
    const settle = (error: unknown, result?: PgResult): void => {
      if (isSettled) return
      isSettled = true
      if (!error) statement?.succeeded()
      resolve(error ? fail(error, statement) : (result as PgResult))
    }
    try {
      const returned: Promise<PgResult> | undefined = client.query(sql, values, settle)
      // A subclass may have dropped the callback.
      returned?.then?.((result) => result && settle(undefined, result), settle)
    } catch (error) {
      settle(error)
    }
  })
}

/** The error's own stack leads to the socket. V8 sees who awaits once the promises are linked. */
async function fail(error: unknown, statement: Statement | undefined): Promise<never> {
  await undefined
  await undefined
  if (typeof error === 'object' && error !== null) Error.captureStackTrace?.(error, fail)
  statement?.failed(error)
  throw error
}
