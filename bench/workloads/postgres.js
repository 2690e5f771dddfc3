// Transactions on a real PostgreSQL server: `fromPg` under `asTransaction`, or BEGIN and COMMIT.
import assert from 'node:assert/strict'
import pg from 'pg'
import { startPostgres } from '../../checks/servers/postgres.js'

const CLIENTS = 8

/** @typedef {(pool: pg.Pool) => Promise<(user: number) => Promise<unknown>>} Wiring */

/** @type {(tx: pg.PoolClient, user: number) => Promise<void>} */
async function placeOrder(tx, user) {
  const { rows } = await tx.query('SELECT price FROM prices WHERE id = $1', [user])
  await tx.query('INSERT INTO orders VALUES ($1, $2)', [user, rows[0].price])
}

/** @type {Record<string, Wiring>} */
const wirings = {
  hand: async (pool) => async (user) => {
    const tx = await pool.connect()
    try {
      await tx.query('BEGIN')
      await placeOrder(tx, user)
      await tx.query('COMMIT')
    } catch (error) {
      await tx.query('ROLLBACK')
      throw error
    } finally {
      tx.release()
    }
  },

  async scopewire(pool) {
    const { asInput, asTransaction, asValue, createContainer } = await import('@scopewire/core')
    const { fromPg } = await import('@scopewire/sql')
    const container = createContainer().register({
      pool: asValue(pool),
      user: asInput(),
      tx: asTransaction(({ pool }) => fromPg(pool)),
    })
    await container.start()
    return (user) =>
      container.withScope({ user }, async (job) => placeOrder(await job.resolveAsync('tx'), user))
  },
}

/** @type {import('./index.js').Workload} */
export async function transactions({ contenderId, variant }) {
  const connectionString = `${await startPostgres({ fsync: variant.fsync })}/postgres`
  const pool = new pg.Pool({ connectionString, max: CLIENTS, idleTimeoutMillis: 0 })
  await pool.query(`
    CREATE TABLE prices AS SELECT id, id AS price FROM generate_series(0, ${CLIENTS}) AS id;
    CREATE TABLE orders (user_id integer, price integer) WITH (autovacuum_enabled = false)`)
  const order = await wirings[contenderId](pool)

  return async (ms) => {
    let count = 0
    const start = performance.now()
    const client = async (/** @type {unknown} */ _, /** @type {number} */ user) => {
      do {
        await order(user)
        count++
      } while (performance.now() - start < ms)
    }
    await Promise.all(Array.from({ length: CLIENTS }, client))
    const total = (performance.now() - start) * 1e6

    const { rows } = await pool.query('SELECT count(*) FROM orders WHERE price = user_id')
    assert.equal(Number(rows[0].count), count, 'Each transaction must store one order.')
    await pool.query('TRUNCATE orders')
    return { total, count }
  }
}
