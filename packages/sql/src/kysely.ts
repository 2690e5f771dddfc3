import type { Runner } from '@scopewire/core'
import { iterateUntilEnd } from './cursors.js'
import { hasMethods, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { MYSQL, OTHER, POSTGRES, type Server } from './servers.js'
import type { AnyFunction, Argument, Given } from './types.js'

interface Connection {
  executeQuery(query: { sql: string }): Promise<unknown>
  streamQuery(query: { sql: string }, ...rest: unknown[]): AsyncIterable<unknown>
}

interface Provider {
  provideConnection<Result>(consumer: (connection: Connection) => Promise<Result>): Promise<Result>
}

interface Executor extends Provider {
  adapter: { supportsTransactionalDdl: boolean; supportsReturning: boolean }
  withConnectionProvider(provider: Provider): Executor
  withoutPlugins(): Executor
}

interface Transaction {
  getExecutor(): Executor
  withoutPlugins(): Transaction
}

interface Builder {
  setIsolationLevel(level: unknown): Builder
  setAccessMode(mode: unknown): Builder
  execute(work: (trx: Transaction) => Promise<void>): Promise<void>
}

type Member<Db extends { transaction: AnyFunction }, Name extends string> =
  ReturnType<Db['transaction']> extends Record<Name, infer Found> ? Found : never

/** Transactions with Kysely. Consumers get a `Transaction<Database>`. */
export function fromKysely<Db extends { transaction: AnyFunction; selectFrom: unknown }>(
  db: Db,
  settings?: {
    isolationLevel?: Argument<Member<Db, 'setIsolationLevel'>, 0>
    accessMode?: Argument<Member<Db, 'setAccessMode'>, 0>
  },
): Runner<Given<Member<Db, 'execute'>, 0>>
export function fromKysely(
  given: unknown,
  { isolationLevel, accessMode }: { isolationLevel?: unknown; accessMode?: unknown } = {},
): Runner<unknown> {
  const db = given as { isTransaction: boolean; transaction(): Builder }
  if (!hasMethods(db, 'transaction', 'getExecutor') || db.isTransaction) {
    throw wrongArgument('fromKysely', 'a Kysely instance, and not a transaction')
  }
  let builder = db.transaction()
  if (isolationLevel) builder = builder.setIsolationLevel(isolationLevel)
  if (accessMode) builder = builder.setAccessMode(accessMode)
  return (use) =>
    builder.execute(async (trx) => {
      const executor = trx.getExecutor()
      const connection = await executor.provideConnection(async (own) => own)
      const fence = new Fence(serverOf(executor), (sql) => connection.executeQuery(raw(sql)))
      const fenced = fencedConnection(fence, connection)
      const provider: Provider = { provideConnection: (consumer) => consumer(fenced) }
      await fence.around(() => use(withExecutor(trx, executor.withConnectionProvider(provider))))
    })
}

/** By what the adapter can do, since a bundler may rename its class. SQLite passes for MySQL. */
function serverOf({ adapter }: Executor): Server {
  if (!adapter.supportsTransactionalDdl) return MYSQL
  return adapter.supportsReturning ? POSTGRES : OTHER
}

/** A compiled query, as Kysely's drivers and loggers expect one. */
function raw(sql: string): { sql: string } {
  const query = { kind: 'RawNode', sqlFragments: [sql], parameters: [] }
  const compiled = { sql, parameters: [], query, queryId: { queryId: 'scopewire' } }
  return compiled
}

function fencedConnection(fence: Fence, connection: Connection): Connection {
  return {
    executeQuery: (query) => fence.sendInTurn(query.sql, () => connection.executeQuery(query)),
    streamQuery: (query, ...rest) =>
      iterateUntilEnd(fence, query.sql, connection.streamQuery(query, ...rest)),
  }
}

/** A transaction's parts are private, but it copies itself around what its executor answers. */
function withExecutor(trx: Transaction, replacement: Executor): Transaction {
  trx.getExecutor().withoutPlugins = () => replacement
  return trx.withoutPlugins()
}
