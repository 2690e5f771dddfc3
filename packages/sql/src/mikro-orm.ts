import type { Runner } from '@scopewire/core'
import { hasMethods, wrongArgument } from './errors.js'
import type { Fence } from './fence.js'
import { fenceKnex, type KnexTransaction } from './knex.js'
import { deferredRollback, refusedCommit } from './stand-in.js'
import type { AnyFunction, Argument } from './types.js'

interface EntityManager {
  fork(options?: object): EntityManager
  transactional(work: (em: EntityManager) => Promise<void>, options?: object): Promise<unknown>
  begin(): Promise<void>
  commit(): Promise<void>
  rollback(): Promise<void>
  getTransactionContext(): KnexTransaction
  setTransactionContext(trx: KnexTransaction): void
  getEventManager(): { registerSubscriber(subscriber: object): void }
}

/**
 * Transactions with MikroORM. Consumers get a fork of `em`, which is flushed before the commit.
 * Its own forks stay in the transaction.
 */
export function fromMikroOrm<Em extends { fork: AnyFunction; transactional: AnyFunction }>(
  em: Em,
  options?: Argument<Em['transactional'], 1>,
): Runner<Em>
export function fromMikroOrm(em: unknown, options?: unknown): Runner<unknown> {
  if (!hasMethods(em, 'fork', 'transactional')) {
    throw wrongArgument('fromMikroOrm', 'an EntityManager, such as orm.em')
  }
  return (use) => {
    const parent = (em as EntityManager).fork()
    const work = async (tx: EntityManager): Promise<void> => {
      const trx = tx.getTransactionContext()
      if (!hasMethods(trx, 'raw', 'isCompleted')) {
        throw wrongArgument('fromMikroOrm', 'an SQL driver of MikroORM 6, with transactions on')
      }
      const fence = await fenceKnex(trx)
      endAfterFlush(fence, tx, trx)
      fenceManager(fence, tx)
      // The entities move to the parent at the end, and would load their relations through it.
      parent.setTransactionContext(trx)
      await fence.mark()
      await use(tx)
    }
    // A copy, because MikroORM writes to its options.
    return parent.transactional(work, { ...(options as object) })
  }
}

/** The last flush and the app's own subscribers come after `use`, and still need the transaction. */
function endAfterFlush(fence: Fence, tx: EntityManager, trx: KnexTransaction): void {
  type Event = { transaction?: unknown }
  tx.getEventManager().registerSubscriber({
    beforeTransactionCommit: ({ transaction }: Event) =>
      transaction === trx && fence.beforeCommit(),
    beforeTransactionRollback: ({ transaction }: Event) =>
      transaction === trx && fence.beforeRollback(),
  })
}

/** Each of these would leave a manager without the transaction, and its queries would autocommit. */
function fenceManager(fence: Fence, em: EntityManager): EntityManager {
  const { fork, transactional } = em
  em.fork = (options: { keepTransactionContext?: boolean } = {}) => {
    const { keepTransactionContext = true } = options
    if (!keepTransactionContext) fence.admit()
    const forked = fork.call(em, { ...options, keepTransactionContext })
    return keepTransactionContext ? fenceManager(fence, forked) : forked
  }
  em.transactional = async (...args) => {
    fence.admit()
    return transactional.apply(em, args)
  }
  em.begin = em.commit = () => refusedCommit(fence)
  em.rollback = () => deferredRollback(fence)
  return em
}
