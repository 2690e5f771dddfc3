import type { Runner } from '@scopewire/core'
import { destroyAtEnd, type Stream } from './cursors.js'
import { hasMethods, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { serverNamed } from './servers.js'
import { deferredRollback } from './stand-in.js'
import type { AnyFunction, Argument, Given } from './types.js'

interface QueryRunner {
  broadcaster: object
  connect(): Promise<unknown>
  query(sql: string, ...rest: unknown[]): Promise<unknown>
  stream(sql: string, ...rest: unknown[]): Promise<Stream>
  release(): Promise<void>
}

type Work = (manager: { queryRunner: QueryRunner }) => Promise<void>

interface DataSource {
  options: { type: string }
  createEntityManager(queryRunner: QueryRunner): unknown
  transaction(...args: [Work] | [unknown, Work]): Promise<unknown>
}

/** TypeORM's SQLite drivers, which give every caller the same connection. */
const SHARED_CONNECTION = /sqlite|sqljs|capacitor|cordova|expo|native/

/** Transactions with TypeORM. Consumers get an `EntityManager`. */
export function fromTypeOrm<
  Source extends { transaction: AnyFunction; createQueryRunner: unknown },
>(
  dataSource: Source,
  isolationLevel?: Argument<Source['transaction'], 0>,
): Runner<Given<Source['transaction'], 1>>
export function fromTypeOrm(given: unknown, isolationLevel?: unknown): Runner<unknown> {
  const dataSource = given as DataSource
  if (!hasMethods(dataSource, 'transaction', 'createEntityManager')) {
    throw wrongArgument('fromTypeOrm', 'a DataSource')
  }
  const { type } = dataSource.options
  if (SHARED_CONNECTION.test(type)) {
    throw wrongArgument(
      'fromTypeOrm',
      `a DataSource with a pool. On ${type}, transactions would mix`,
    )
  }
  return (use) => {
    const work: Work = ({ queryRunner }) => {
      const fence = new Fence(serverNamed(type), (sql) => queryRunner.query(sql))
      const fenced = fencedQueryRunner(fence, queryRunner)
      return fence.around(() => use(dataSource.createEntityManager(fenced)))
    }
    return isolationLevel
      ? dataSource.transaction(isolationLevel, work)
      : dataSource.transaction(work)
  }
}

/**
 * Builders and repositories keep this one. TypeORM commits through the real one, which it also gives
 * to the subscribers of the commit. Savepoints are counted here, so they can't confuse it.
 */
function fencedQueryRunner(fence: Fence, real: QueryRunner): QueryRunner {
  const fenced: QueryRunner = Object.create(real)
  fenced.broadcaster = Object.assign(Object.create(real.broadcaster), { queryRunner: fenced })
  fenced.connect = () => fence.send('', () => real.connect())
  fenced.query = (sql, ...rest) => fence.sendInTurn(sql, () => real.query(sql, ...rest))
  fenced.stream = async (sql, ...rest) => {
    const rows = await fence.send(sql, () => real.stream(sql, ...rest))
    destroyAtEnd(fence, rows)
    return rows
  }
  fenced.release = () => deferredRollback(fence)
  return fenced
}
