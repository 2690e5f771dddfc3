import type { Runner } from '@scopewire/core'
import { hasMethods, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { OTHER, POSTGRES, serverNamed } from './servers.js'
import { textOf } from './statements.js'
import type { AnyFunction, Argument, Given } from './types.js'

interface Limits {
  timeout?: number
  maxWait?: number
}

interface Prisma {
  _activeProvider?: string
  $extends(extension: object): Prisma
  $transaction(work: (tx: Prisma) => Promise<void>, options: Limits): Promise<unknown>
  $executeRawUnsafe(sql: string): PromiseLike<unknown>
}

interface Operation {
  model?: string
  args: unknown
  query(args: unknown): PromiseLike<unknown>
}

/** The longest delay that a timer takes: nearly 25 days. */
const NO_LIMIT = 2 ** 31 - 1

/**
 * Transactions with Prisma. Consumers get a `Prisma.TransactionClient`. The transaction lasts as
 * long as its request, so `timeout` and `maxWait` are lifted unless `options` has them.
 */
export function fromPrisma<Client extends { $transaction: AnyFunction; $extends: unknown }>(
  prisma: Client,
  options?: Argument<Client['$transaction'], 1>,
): Runner<Given<Client['$transaction'], 0>>
export function fromPrisma(given: unknown, options?: unknown): Runner<unknown> {
  const prisma = given as Prisma
  if (!hasMethods(prisma, '$transaction', '$extends')) {
    throw wrongArgument('fromPrisma', 'a PrismaClient, and not a transaction')
  }
  const { timeout = NO_LIMIT, maxWait = NO_LIMIT, ...rest } = (options ?? {}) as Limits
  // Prisma may send raw SQL as a prepared statement, which on MySQL can't be a savepoint.
  const server = serverNamed(prisma._activeProvider ?? '') === POSTGRES ? POSTGRES : OTHER

  return (use) => {
    let sendOwn: (sql: string) => PromiseLike<unknown>
    let ownStatement: string | undefined
    const fence = new Fence(server, (sql) => {
      ownStatement = sql
      return sendOwn(sql)
    })
    function $allOperations({ model, args, query }: Operation): PromiseLike<unknown> {
      const sql = model ? '' : textOf(Array.isArray(args) ? args[0] : args)
      return sql === ownStatement ? query(args) : fence.send(sql, () => query(args))
    }
    const work = (tx: Prisma): Promise<void> => {
      sendOwn = (sql) => tx.$executeRawUnsafe(sql)
      return fence.around(() => use(tx))
    }
    return prisma
      .$extends({ query: { $allOperations } })
      .$transaction(work, { ...rest, timeout, maxWait })
  }
}
