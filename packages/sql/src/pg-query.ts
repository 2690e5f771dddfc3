// Sends SQL text without pg's promise form, which adds two promises to each statement, and BEGIN and
// COMMIT without its encoder and result objects. That is several percent of a short transaction.
import type { Statement } from './fence.js'
import type { PgClient } from './pg-client.js'

export interface PgResult {
  command?: string | undefined
}

type ControlText = 'BEGIN' | 'COMMIT'

interface Socket {
  writable: boolean
  write(bytes: Uint8Array): unknown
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

/** For a client that `takesCallbacks`, and a statement that gives no rows. */
export function queryControl(client: PgClient, sql: ControlText): Promise<PgResult> {
  // A pipelined client takes only its own kind of query.
  if (client.pipeline) return queryText(client, sql)
  return new Promise((resolve) => void client.query(new Control(sql, resolve)))
}

/** A query in the form that pg takes from cursors and streams. */
class Control implements PgResult {
  command: string | undefined = undefined

  constructor(
    readonly text: ControlText,
    private readonly resolve: (result: PgResult | Promise<never>) => void,
  ) {}

  submit(connection: { query(sql: string): void; stream?: Socket }): void {
    const { stream } = connection
    if (stream?.writable === true) stream.write(messageFor(this.text))
    // A closed socket is pg's to deal with.
    else connection.query(this.text)
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.command = text
  }

  handleReadyForQuery(): void {
    this.callback()
  }

  handleError(error: unknown): void {
    this.callback(error)
  }

  /** For `query_timeout`, pg puts its own in front of this. */
  callback = (error?: unknown): void => this.resolve(error ? fail(error, undefined) : this)
}

const messages: Partial<Record<ControlText, Uint8Array>> = {}

/** PostgreSQL's Query message: its type, its length and the text. pg would encode it each time. */
function messageFor(text: ControlText): Uint8Array {
  messages[text] ??= Buffer.from(`Q\0\0\0${String.fromCharCode(text.length + 5)}${text}\0`)
  return messages[text]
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
