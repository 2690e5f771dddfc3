import type { Runner } from '@scopewire/core'
import { hasMethods, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { type Mysql2Pool, transactOnMysql2 } from './mysql2.js'
import { fencedMysql2Connection } from './mysql2-connection.js'
import { isPgPool, transactOnPg } from './pg.js'
import { fencedPgClient } from './pg-client.js'
import { fromPostgres } from './postgres.js'
import { POSTGRES } from './servers.js'
import { type Method, standIn } from './stand-in.js'
import { textOf } from './statements.js'
import type { AnyFunction, Argument, Given } from './types.js'

/** Builders, prepared statements and savepoints all send through their session's `client`. */
interface Session {
  client: object
  transaction(work: (tx: Transaction) => Promise<void>, config: unknown): Promise<unknown>
}

interface Transaction {
  session: Session
  rollback(): never
}

/**
 * Transactions with Drizzle, on a pool of pg or mysql2, on postgres.js or on PGlite. Consumers get
 * what the callback of `db.transaction` gets.
 */
export function fromDrizzle<Db extends { transaction: AnyFunction; select: unknown }>(
  db: Db,
  config?: Argument<Db['transaction'], 1>,
): Runner<Given<Db['transaction'], 0>>
export function fromDrizzle(db: unknown, config?: unknown): Runner<unknown> {
  const { session } = Object(db) as { session: Session }
  if (!hasMethods(session, 'transaction') || hasMethods(db, 'rollback')) {
    throw wrongArgument('fromDrizzle', 'what drizzle() returns, and not a transaction')
  }
  const { client } = session
  switch (Reflect.get(session.constructor, Symbol.for('drizzle:entityKind'))) {
    case 'NodePgSession':
    case 'NeonSession':
      if (!isPgPool(client)) throw sharedConnection()
      return (use) => transactOnPg(client, beginning(session, config, fencedPgClient), use)
    case 'MySql2Session':
      if (!hasMethods(client, 'getConnection')) throw sharedConnection()
      return (use) =>
        transactOnMysql2(
          client as Mysql2Pool,
          use,
          beginning(session, config, fencedMysql2Connection),
        )
    case 'PostgresJsSession':
      if (!hasMethods(client, 'begin', 'end')) throw sharedConnection()
      return onPostgresJs(session, config)
    case 'PgliteSession':
      return onPglite(session, config)
    default:
      throw wrongArgument(
        'fromDrizzle',
        'a database on a pool of pg or mysql2, on postgres.js or on PGlite. If another driver gives ' +
          'each transaction its own connection, `(use) => db.transaction(use)` is a runner for it',
      )
  }
}

function sharedConnection(): TypeError {
  return wrongArgument(
    'fromDrizzle',
    'a database on a pool. On a single connection, the transactions of different requests would mix',
  )
}

function sessionOn(session: Session, client: object): Session {
  return Object.assign(Object.create(session), { client })
}

/**
 * Drizzle begins the transaction, and the driver's runner ends it. Left to itself, Drizzle would
 * leak the connection if BEGIN failed, and ignore the answer to COMMIT.
 */
function beginning<Client extends object>(
  session: Session,
  config: unknown,
  fenced: (fence: Fence, client: Client) => Client,
): (client: Client, fence: Fence) => Promise<Transaction> {
  return (client, fence) =>
    new Promise((resolve, reject) => {
      const handOver = (tx: Transaction): Promise<void> => {
        tx.session.client = fenced(fence, client)
        resolve(noticingRollback(tx, () => fence.endedByHand()))
        return new Promise(() => {})
      }
      sessionOn(session, client).transaction(handOver, config).catch(reject)
    })
}

function onPostgresJs(session: Session, config: unknown): Runner<Transaction> {
  const runner = fromPostgres(session.client as { begin(mode: string, work: Method): unknown })
  return (use) =>
    runner(async (sql) => {
      let rollback: unknown
      const begun = sessionOn(session, { begin: (work: Method) => work(sql) })
      const onRollback = (error: unknown): void => {
        rollback = error
      }
      await begun.transaction((tx) => use(noticingRollback(tx, onRollback)), config)
      if (rollback) throw rollback
    })
}

function onPglite(session: Session, config: unknown): Runner<Transaction> {
  return (use) =>
    session.transaction((tx) => {
      const client = tx.session.client as { query: Method<Promise<unknown>> }
      const fence = new Fence(POSTGRES, (sql) => client.query(sql))
      tx.session.client = standIn(client, {
        query: (...args: unknown[]) => fence.send(textOf(args[0]), () => client.query(...args)),
      })
      return fence.around(() => use(noticingRollback(tx, () => fence.endedByHand())))
    }, config)
}

/** `tx.rollback()` only throws, and a handler might catch that. */
function noticingRollback(tx: Transaction, onRollback: (error: unknown) => void): Transaction {
  const { rollback } = tx
  tx.rollback = () => {
    try {
      return rollback.call(tx)
    } catch (error) {
      onRollback(error)
      throw error
    }
  }
  return tx
}
