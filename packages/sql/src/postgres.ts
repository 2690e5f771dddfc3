import type { Runner } from '@scopewire/core'
import { iterateUntilEnd } from './cursors.js'
import { hasMethods, ignore, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { POSTGRES } from './servers.js'
import { deferredRollback, type Method } from './stand-in.js'
import type { AnyFunction, Given } from './types.js'

interface Sql extends Method {
  begin(mode: string, work: (sql: Sql) => Promise<void>): PromiseLike<unknown>
  unsafe(sql: string): PromiseLike<unknown>
}

/** A lazy promise. It calls its `handler` when it is first awaited. */
interface Query extends Promise<unknown> {
  strings: readonly string[]
  handler(query: Query): void
  reject(error: unknown): void
  cursor: Method<Query | AsyncIterable<unknown>>
}

/**
 * Transactions with postgres.js. Consumers get a `TransactionSql`.
 * @param mode What `sql.begin` takes, such as `'isolation level serializable'`.
 */
export function fromPostgres<Root extends { begin: AnyFunction }>(
  sql: Root,
  mode?: string,
): Runner<Given<Root['begin'], 1>>
export function fromPostgres(root: unknown, mode = ''): Runner<unknown> {
  if (!hasMethods(root, 'begin', 'end')) {
    throw wrongArgument('fromPostgres', 'what postgres() returns')
  }
  return async (use) => {
    let fence: Fence | undefined
    let abandoned = false
    function work(sql: Sql): Promise<void> {
      const own = new Fence(POSTGRES, (text) => sql.unsafe(text))
      fence = own
      // Version 3 would send ROLLBACK on the lost connection: a crash, or, if it has been opened
      // again, the end of another user's transaction. So it never learns that the work is over.
      const unlessAbandoned = (): unknown => abandoned && new Promise(() => {})
      return own.around(() => use(fencedSql(own, sql, 'transaction'))).finally(unlessAbandoned)
    }
    try {
      await (root as Sql).begin(mode, work)
    } catch (error) {
      // If the connection is lost, `begin` doesn't wait for its callback.
      abandoned = true
      fence?.spoil('lost', error)
      throw error
    }
  }
}

function fencedSql(fence: Fence, sql: Sql, level: 'transaction' | 'savepoint'): Sql {
  const nesting = (arg: unknown): unknown =>
    typeof arg === 'function' ? (inner: Sql) => arg(fencedSql(fence, inner, 'savepoint')) : arg

  function call(name: string | symbol, method: Method, args: unknown[]): unknown {
    if (name === 'prepare') throw fence.endedByHand()
    if (name === 'rollback' && level === 'transaction') return deferredRollback(fence)
    return fence.send('', async () => method(...args.map(nesting)))
  }

  return new Proxy(sql, {
    apply: (_, __, args) => fenceQuery(fence, sql(...args)),
    get(_, name) {
      const member: unknown = Reflect.get(sql, name)
      if (typeof member !== 'function') return member
      if (MAKE_QUERIES.has(name)) return (...args: unknown[]) => fenceQuery(fence, member(...args))
      if (SEND_AT_ONCE.has(name)) return (...args: unknown[]) => call(name, member as Method, args)
      return member
    },
  })
}

const MAKE_QUERIES = new Set<string | symbol>(['unsafe', 'file', 'batch'])
const SEND_AT_ONCE = new Set<string | symbol>([
  'savepoint',
  'begin',
  'notify',
  'rollback',
  'prepare',
])

/** `sql()` also makes identifiers and lists of values, which pass unchanged. */
function fenceQuery(fence: Fence, made: unknown): unknown {
  if (!(made instanceof Promise)) return made
  const query = made as Query
  const { handler, cursor } = query
  const text = (): string => query.strings.join('?')

  query.handler = Object.assign(() => {
    const refusal = fence.refusal(text())
    if (refusal) return query.reject(refusal)
    const sent = fence.send('', () => {
      handler(query)
      return Promise.prototype.then.call(query)
    })
    sent.catch(ignore)
  }, handler)

  query.cursor = (...args) => {
    const rows = cursor.apply(query, args)
    if (rows instanceof Promise) return rows
    // Such a query never settles: its steps are fenced instead.
    query.handler = handler
    return iterateUntilEnd(fence, text(), rows)
  }
  return query
}
