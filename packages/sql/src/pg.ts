import type { Runner, Use } from '@scopewire/core'
import { hasMethods, ignore, wrongArgument } from './errors.js'
import { Fence } from './fence.js'
import { fencedPgClient, type PgClient } from './pg-client.js'
import { type PgResult, queryControl, queryText, takesCallbacks } from './pg-query.js'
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
  const begin = mode === '' ? 'BEGIN' : beginStatement(mode.trim())
  return (use) => transactOnPg(pool, begin, use)
}

export function isPgPool(value: unknown): value is PgPool {
  return hasMethods(value, 'connect') && !hasMethods(value, 'escapeLiteral')
}

function beginStatement(mode: string): string {
  if (mode === '') return 'BEGIN'
  if (/^(begin|start)\b/i.test(mode)) return mode
  return /^set\b/i.test(mode) ? `BEGIN; ${mode}` : `BEGIN ${mode}`
}

/** Opens the transaction on a client of the pool, and makes what `use` gets. */
type Begin<Tx> = (client: PgClient, fence: Fence) => Promise<Tx>

/** If `begin` is a statement, `use` gets the fenced client. */
export async function transactOnPg<Tx>(
  pool: PgPool,
  begin: Begin<Tx> | string,
  use: Use<Tx>,
): Promise<void> {
  const client = await pool.connect()
  const lease = new Lease(client)
  const { fence } = lease
  try {
    try {
      let tx: Tx
      if (typeof begin === 'string') {
        await lease.send(begin)
        tx = fencedPgClient(fence, client) as Tx
      } else tx = await begin(client, fence)
      lease.watchStatus()
      await use(tx)
      const deciding = fence.afterWork()
      if (deciding) await deciding
    } catch (error) {
      await fence.beforeRollback()
      await lease.rollBack()
      throw error
    }
    lease.state = 'committing'
    let command: string | undefined
    try {
      command = (await lease.send('COMMIT')).command
    } catch (error) {
      await lease.rollBack().catch(ignore)
      throw error
    }
    lease.state = 'clean'
    // After a failed statement, even a caught one, COMMIT rolls back and raises no error.
    if (command === 'ROLLBACK') throw fence.spoil('failed')
    // pg reports a failure ahead of the status, which may then come after COMMIT was queued.
    if (lease.timesIdle > 1) throw fence.spoil('ended')
  } finally {
    lease.end()
  }
}

/** A client, for as long as it is out of its pool. */
class Lease {
  state: 'working' | 'committing' | 'clean' | 'lost' = 'working'
  readonly fence = new Fence(POSTGRES_DIRECT, (sql) => this.send(sql))
  /** How often the server has said that no transaction is open. */
  timesIdle = 0
  private readonly onReady = this.noteStatus.bind(this)
  private readonly onError = (error: unknown): void => {
    this.state = 'lost'
    this.fence.spoil('lost', error)
  }

  constructor(private readonly client: PgClient) {
    // The pool listens only to idle clients, and an 'error' that nobody hears ends the process.
    client.on?.('error', this.onError)
  }

  send(sql: string): Promise<PgResult> {
    const { client } = this
    if (!takesCallbacks(client)) return client.query(sql)
    return sql === 'BEGIN' || sql === 'COMMIT' ? queryControl(client, sql) : queryText(client, sql)
  }

  /** After each statement the server says whether a transaction is open. */
  watchStatus(): void {
    this.client.connection?.on('readyForQuery', this.onReady)
  }

  private noteStatus(message: unknown): void {
    if ((message as { status: string }).status !== 'I') return
    this.timesIdle++
    if (this.state === 'working') this.fence.spoil('ended')
  }

  async rollBack(): Promise<void> {
    if (this.state === 'lost') return
    await this.send('ROLLBACK')
    this.state = 'clean'
  }

  end(): void {
    const { client } = this
    client.connection?.removeListener('readyForQuery', this.onReady)
    client.removeListener?.('error', this.onError)
    client.release(this.state !== 'clean')
  }
}
