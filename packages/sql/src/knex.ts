import type { Runner } from '@scopewire/core'
import { destroyAtEnd, type Stream } from './cursors.js'
import { hasMethods, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { serverNamed } from './servers.js'
import { type Endings, type Method, reserveEndings } from './stand-in.js'
import { textOf } from './statements.js'
import type { AnyFunction, Argument, Given } from './types.js'

export interface KnexTransaction extends Endings {
  /** Made anew for each transaction and savepoint. Builders keep it. */
  client: {
    dialect: string
    acquireConnection(): Promise<unknown>
    query(connection: unknown, query: unknown): Promise<unknown>
    stream(connection: unknown, query: unknown, rows: Stream, options: unknown): Promise<unknown>
    transaction(work: (trx: KnexTransaction) => unknown, ...rest: unknown[]): unknown
  }
  executionPromise: Promise<unknown>
  isCompleted(): boolean
}

interface Knex {
  isTransaction?: boolean
  transaction(work: (trx: KnexTransaction) => Promise<void>, config: unknown): Promise<unknown>
}

/** Transactions with Knex. Consumers get a `Knex.Transaction`. */
export function fromKnex<Root extends { transaction: AnyFunction; raw: AnyFunction }>(
  knex: Root,
  config?: Argument<Root['transaction'], 1>,
): Runner<Given<Root['transaction'], 0>>
export function fromKnex(given: unknown, config?: unknown): Runner<unknown> {
  const knex = given as Knex
  if (!hasMethods(knex, 'transaction', 'raw') || knex.isTransaction) {
    throw wrongArgument('fromKnex', 'what knex() returns, and not a transaction')
  }
  return async (use) =>
    knex.transaction(async (trx) => {
      const fence = await fenceKnex(trx)
      await fence.around(() => use(trx))
    }, config)
}

export async function fenceKnex(trx: KnexTransaction): Promise<Fence> {
  // Knex hands out a transaction even if BEGIN failed.
  if (trx.isCompleted()) await trx.executionPromise
  const { client } = trx
  const { query } = client
  const connection = await client.acquireConnection()
  const fence = new Fence(serverNamed(client.dialect), (sql) => query.call(client, connection, sql))
  fenceClient(fence, trx)

  // Knex sends COMMIT and ROLLBACK through the same client, before these methods return.
  const unfenced =
    (end: Method): Method =>
    (...args) => {
      const fenced = client.query
      client.query = query
      try {
        return end(...args)
      } finally {
        client.query = fenced
      }
    }
  trx.commit = unfenced(trx.commit)
  trx.rollback = unfenced(trx.rollback)
  reserveEndings(fence, trx)
  return fence
}

function fenceClient(fence: Fence, { client, isCompleted }: KnexTransaction): void {
  const { query, stream, transaction } = client
  // A savepoint counts as completed once its last statement is issued, so by that statement's turn
  // the client's own method would refuse it.
  const unchecked: typeof query = Object.getPrototypeOf(client).query
  client.query = (connection, statement) => {
    const send = isCompleted() ? query : unchecked
    return fence.sendInTurn(textOf(statement), () => send.call(client, connection, statement))
  }
  client.stream = async (connection, statement, rows, options) => {
    const refusal = fence.refusal(textOf(statement))
    if (refusal) {
      rows.destroy(refusal)
      throw refusal
    }
    destroyAtEnd(fence, rows)
    return stream.call(client, connection, statement, rows, options)
  }
  client.transaction = (work, ...rest) => {
    const refusal = fence.refusal()
    if (refusal) return Promise.reject(refusal)
    const fencedWork = (savepoint: KnexTransaction): unknown => {
      fenceClient(fence, savepoint)
      return work(savepoint)
    }
    return transaction.call(client, fencedWork, ...rest)
  }
}
