import { destroyAtEnd, type Stream } from './cursors.js'
import { hasMethods, tooLate } from './errors.js'
import type { Fence } from './fence.js'
import { type PgResult, queryText, takesCallbacks } from './pg-query.js'
import {
  deferredRollback,
  type Emitter,
  listeningUntilEnd,
  type Method,
  standIn,
} from './stand-in.js'
import { textOf } from './statements.js'

export interface PgClient extends Partial<Emitter> {
  query(...args: unknown[]): Promise<PgResult>
  release(broken?: boolean): void
  connection?: Emitter
  pipeline?: boolean
}

/** What pg takes in place of SQL: a `Query`, a cursor or a stream. */
interface Submittable {
  submit(connection: unknown): unknown
  handleError(error: Error, connection: unknown): void
  callback?: unknown
}

interface Cursor extends Submittable {
  read(count: number, callback?: Method): unknown
  close(): unknown
}

export function fencedPgClient(fence: Fence, client: PgClient): PgClient {
  const query = sendQuery.bind(undefined, fence, client)
  const release = (): void => void fence.endedByHand()
  const end = (): Promise<void> => deferredRollback(fence)
  if (!client.on) return standIn(client, { query, release, end })
  // Spelled out, since V8 is slow to spread into a literal.
  const { on, prependListener } = listeningUntilEnd(fence, client as Emitter)
  return standIn(client, { query, release, end, on, addListener: on, prependListener })
}

function sendQuery(fence: Fence, client: PgClient, ...args: unknown[]): unknown {
  const config = args[0]
  if (typeof config !== 'string' && hasMethods(config, 'submit')) {
    return submit(fence, client, config as Submittable, args)
  }
  const callback = takeCallback(args)
  const result =
    typeof config === 'string' && args.length <= 2 && takesCallbacks(client)
      ? sendText(fence, client, config, args[1])
      : fence.send(textOf(config), () => client.query(...args))
  if (!callback) return result
  result.then((value) => callback(null, value), callback)
  return undefined
}

function sendText(fence: Fence, client: PgClient, sql: string, values: unknown): Promise<PgResult> {
  const refusal = fence.refusal(sql)
  return refusal ? Promise.reject(refusal) : queryText(client, sql, values, fence.beginStatement())
}

/** Removes the callback from the arguments of `query`, wherever it is. */
function takeCallback(args: unknown[]): Method | undefined {
  if (typeof args[args.length - 1] === 'function') return args.pop() as Method
  if (typeof args[0] === 'string' || !hasMethods(args[0], 'callback')) return undefined
  const { callback, ...config } = args[0] as { callback: Method }
  args[0] = config
  return callback
}

function submit(fence: Fence, client: PgClient, query: Submittable, args: unknown[]): unknown {
  const refusal = fence.refusal(textOf(query))
  if (refusal) {
    query.callback ??= args.find((arg) => typeof arg === 'function')
    process.nextTick(() => query.handleError(refusal, client.connection))
    return query
  }
  const isStream = hasMethods(query, 'destroy')
  const isCursor = !isStream && hasMethods(query, 'read', 'close')
  if (isStream) destroyAtEnd(fence, query as Submittable & Stream)
  if (isCursor) closeAtEnd(fence, query as Cursor)
  if (isStream || isCursor) {
    // One that is still in pg's queue at the end has nothing to close, so it must not open.
    const open = query.submit
    query.submit = (connection) => fence.refusal() ?? open.call(query, connection)
  }
  return client.query(...args)
}

function closeAtEnd(fence: Fence, cursor: Cursor): void {
  fence.atEnd(() => {
    // A closed cursor would answer with no rows, as if there were no more.
    cursor.read = (_count, callback) =>
      callback ? process.nextTick(callback, tooLate()) : Promise.reject(tooLate())
    // Not awaited: on a lost connection it never settles.
    void cursor.close()
  })
}
