// Sends SQL text by pg's callback form. Its promise form adds two promises to each statement, which
// is a few percent of a short transaction.
import type { Statement } from './fence.js'
import type { PgClient } from './pg-client.js'

export interface PgResult {
  command?: string
}

/** pg's own method, as last seen. */
let plainQuery: unknown

/** Whether `query` is pg's own. A subclass, a wrapper or a look-alike may count on a promise. */
export function takesCallbacks(client: PgClient): boolean {
  const { query } = client
  if (query === plainQuery) return true
  const prototype = Object.getPrototypeOf(client) ?? {}
  const isPgs = client.connection !== undefined && Object.hasOwn(prototype, 'escapeLiteral')
  const isPlain = isPgs && prototype.query === query && query.name === 'query' && query.length === 3
  if (isPlain) plainQuery = query
  return isPlain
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
      client.query(sql, values, settle)
    } catch (error) {
      settle(error)
    }
  })
}

/** The error's own stack leads to the socket. V8 sees who awaits once the promises are linked. */
async function fail(error: unknown, statement: Statement | undefined): Promise<never> {
  await undefined
  await undefined
  try {
    Error.captureStackTrace(error as object, fail)
  } catch {
    // It is frozen, or no object.
  }
  statement?.failed(error)
  throw error
}
