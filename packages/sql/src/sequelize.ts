import type { Runner } from '@scopewire/core'
import { hasMethods, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { serverNamed } from './servers.js'
import { type Endings, reserveEndings } from './stand-in.js'
import { controlsTransaction } from './statements.js'
import type { AnyFunction, Argument } from './types.js'

interface Transaction extends Endings {
  /** Only a savepoint has one. */
  parent?: Transaction
  finished?: string
}

interface QueryOptions {
  transaction?: Transaction | null
  completesTransaction?: boolean
  unfenced?: boolean
}

interface Query {
  run(sql: string, parameters: unknown): Promise<unknown>
}

interface Sequelize {
  getDialect(): string
  addHook(event: 'beforeQuery', hook: (options: QueryOptions, query: Query) => void): unknown
  query(sql: string, options: QueryOptions): Promise<unknown>
  transaction(options: unknown, work: (transaction: Transaction) => Promise<void>): Promise<unknown>
}

const hooked = new WeakSet<Sequelize>()
const fences = new WeakMap<Transaction, Fence>()

/** Transactions with Sequelize. Consumers get a `Transaction`, to pass as `{ transaction }`. */
export function fromSequelize<Root extends { transaction: AnyFunction; getDialect: unknown }>(
  sequelize: Root,
  options?: Argument<Root['transaction'], 0>,
): Runner<Awaited<ReturnType<Root['transaction']>>>
export function fromSequelize(given: unknown, options?: unknown): Runner<unknown> {
  const sequelize = given as Sequelize
  if (!hasMethods(sequelize, 'transaction', 'getDialect', 'addHook')) {
    throw wrongArgument('fromSequelize', 'a Sequelize instance')
  }
  if (!hooked.has(sequelize)) sequelize.addHook('beforeQuery', fenceQuery)
  hooked.add(sequelize)
  const server = serverNamed(sequelize.getDialect())
  return (use) =>
    sequelize.transaction(options, (transaction) => {
      const fence = new Fence(server, (sql) =>
        sequelize.query(sql, { transaction, unfenced: true }),
      )
      fences.set(transaction, fence)
      reserveEndings(fence, transaction)
      return fence
        .around(() => use(transaction))
        .finally(() => {
          // A deadlock on MySQL sets this, and Sequelize would then keep the connection for ever.
          transaction.finished = undefined
        })
    })
}

function fenceQuery(options: QueryOptions, query: Query): void {
  const { transaction, completesTransaction, unfenced } = options
  if (!transaction || unfenced) return
  const fence = fenceOf(transaction)
  if (!fence) return
  const { run } = query
  query.run = (sql, parameters) => {
    // A query may run again from inside, to fetch warnings.
    query.run = run
    const send = (): Promise<unknown> => query.run(sql, parameters)
    if (!completesTransaction) return fence.sendInTurn(sql, send)
    // Sequelize's own ending passes. A savepoint's can't wait its turn: after a deadlock on MySQL,
    // the failing query sends it.
    return controlsTransaction(sql) ? send() : fence.send(sql, send)
  }
}

function fenceOf(transaction: Transaction): Fence | undefined {
  return fences.get(transaction) ?? (transaction.parent && fenceOf(transaction.parent))
}
