import type { Runner, Use } from '@scopewire/core'
import { hasMethods, ignore, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { fencedPgClient, type PgClient } from './pg-client.js'
import { POSTGRES_DIRECT } from './servers.js'

export interface PgPool {
  connect(): Promise<PgClient>
}

/** pg's last overload of `connect` takes a callback. */
type ClientOf<Pool> = Pool extends { connect: (...args: never[]) => infer Result }
  ? Result extends PromiseLike<infer Client>
    ? Client
    : Pool extends { connect(): PromiseLike<infer Client>; connect(callback: never): void }
      ? Client
      : never
  : never

/**
 * Transactions on a `pg.Pool`. Consumers get a `PoolClient`.
 * @param mode SQL, such as `'ISOLATION LEVEL SERIALIZABLE'`, or a whole `BEGIN` statement.
 */
export function fromPg<
  Pool extends { connect(): PromiseLike<{ query: unknown; release: unknown }> },
>(pool: Pool, mode?: string): Runner<ClientOf<Pool>>
export function fromPg(pool: unknown, mode: unknown = ''): Runner<unknown> {
  if (!isPgPool(pool)) {
    throw wrongArgument('fromPg', 'a pg.Pool. On a single Client, transactions would mix')
  }
  if (typeof mode !== 'string') {
    throw wrongArgument('fromPg', "SQL as its mode, such as 'ISOLATION LEVEL SERIALIZABLE'")
  }
  const begin = beginStatement(mode.trim())
  return (use) =>
    transactOnPg(pool, use, async (client, fence) => {
      await client.query(begin)
      return fencedPgClient(fence, client)
    })
}

export function isPgPool(value: unknown): value is PgPool {
  return hasMethods(value, 'connect') && !hasMethods(value, 'escapeLiteral')
}

function beginStatement(mode: string): string {
  if (mode === '') return 'BEGIN'
  if (/^(begin|start)\b/i.test(mode)) return mode
  return /^set\b/i.test(mode) ? `BEGIN; ${mode}` : `BEGIN ${mode}`
}

/** `begin` opens the transaction on a client of the pool, and makes what `use` gets. */
export async function transactOnPg<Tx>(
  pool: PgPool,
  use: Use<Tx>,
  begin: (client: PgClient, fence: Fence) => Promise<Tx>,
): Promise<void> {
  const client = await pool.connect()
  const fence = new Fence(POSTGRES_DIRECT, (sql) => client.query(sql))
  let state: 'working' | 'committing' | 'clean' | 'lost' = 'working'
  // The pool listens only to idle clients, and an 'error' that nobody hears ends the process.
  const onError = (error: unknown): void => {
    state = 'lost'
    fence.spoil('lost', error)
  }
  // After each statement the server says whether a transaction is open.
  const onReady = (message: unknown): void => {
    if (state === 'working' && (message as { status: string }).status === 'I') fence.spoil('ended')
  }
  const rollBack = async (): Promise<void> => {
    if (state === 'lost') return
    await client.query('ROLLBACK')
    state = 'clean'
  }
  client.on?.('error', onError)
  try {
    try {
      const tx = await begin(client, fence)
      client.connection?.on('readyForQuery', onReady)
      await fence.around(() => use(tx))
    } catch (error) {
      await rollBack()
      throw error
    }
    state = 'committing'
    let command: string | undefined
    try {
      command = (await client.query('COMMIT')).command
    } catch (error) {
      await rollBack().catch(ignore)
      throw error
    }
    state = 'clean'
    // After a failed statement, even a caught one, COMMIT rolls back and raises no error.
    if (command === 'ROLLBACK') throw fence.spoil('failed')
  } finally {
    client.connection?.removeListener('readyForQuery', onReady)
    client.removeListener?.('error', onError)
    client.release(state !== 'clean')
  }
}
