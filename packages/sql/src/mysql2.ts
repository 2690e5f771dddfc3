import type { Runner, Use } from '@scopewire/core'
import { hasMethods, ignore, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { fencedMysql2Connection, type Mysql2Connection } from './mysql2-connection.js'
import { MYSQL } from './servers.js'

export interface Mysql2Pool {
  getConnection(): Promise<Mysql2Connection>
}

interface PoolOf<Connection> {
  getConnection(): PromiseLike<Connection>
}

/**
 * Transactions on a mysql2 pool. Consumers get a `PoolConnection` of `mysql2/promise`.
 * @param mode SQL, such as `'ISOLATION LEVEL SERIALIZABLE'`, or whole statements.
 */
export function fromMysql2<Connection>(pool: PoolOf<Connection>, mode?: string): Runner<Connection>
export function fromMysql2<Connection>(
  pool: { promise(): PoolOf<Connection> },
  mode?: string,
): Runner<Connection>
export function fromMysql2(given: unknown, mode: unknown = ''): Runner<unknown> {
  if (!hasMethods(given, 'getConnection')) {
    throw wrongArgument('fromMysql2', 'a pool. On a single connection, transactions would mix')
  }
  if (typeof mode !== 'string') {
    throw wrongArgument('fromMysql2', "SQL as its mode, such as 'ISOLATION LEVEL SERIALIZABLE'")
  }
  const pool = (given as { promise?(): Mysql2Pool }).promise?.() ?? (given as Mysql2Pool)
  const statements = beginStatements(mode)
  return (use) =>
    transactOnMysql2(pool, use, async (connection, fence) => {
      for (const sql of statements) await connection.query(sql)
      return fencedMysql2Connection(fence, connection)
    })
}

/** MySQL takes the isolation level in a statement of its own, ahead of the transaction. */
function beginStatements(mode: string): string[] {
  const statements = mode
    .split(';')
    .map((part) => part.trim())
    .filter(Boolean)
    .map((part) => {
      if (/^(set|begin|start)\b/i.test(part)) return part
      return `${/\bsnapshot\b/i.test(part) ? 'START' : 'SET'} TRANSACTION ${part}`
    })
  const begins = statements.some((sql) => /^(begin|start)\b/i.test(sql))
  return begins ? statements : [...statements, 'START TRANSACTION']
}

/** `begin` opens the transaction on a connection of the pool, and makes what `use` gets. */
export async function transactOnMysql2<Tx>(
  pool: Mysql2Pool,
  use: Use<Tx>,
  begin: (connection: Mysql2Connection, fence: Fence) => Promise<Tx>,
): Promise<void> {
  const connection = await pool.getConnection()
  const fence = new Fence(MYSQL, (sql) => connection.query(sql))
  let state: 'working' | 'clean' | 'lost' = 'working'
  const onError = (error: unknown): void => {
    state = 'lost'
    fence.spoil('lost', error)
  }
  const end = async (sql: 'COMMIT' | 'ROLLBACK'): Promise<void> => {
    if (sql === 'ROLLBACK' && state === 'lost') return
    await connection.query(sql)
    state = 'clean'
  }
  const free = (): void => (state === 'clean' ? connection.release() : connection.destroy())
  connection.on('error', onError)
  try {
    const tx = await begin(connection, fence)
    await fence
      .around(() => use(tx))
      .catch(async (error: unknown) => {
        await end('ROLLBACK')
        throw error
      })
    await end('COMMIT').catch(async (error: unknown) => {
      await end('ROLLBACK').catch(ignore)
      throw error
    })
  } finally {
    connection.removeListener('error', onError)
    free()
  }
}
