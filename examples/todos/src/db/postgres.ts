import pg from 'pg'
import type { Logger } from 'pino'
import type { Database } from './transaction.js'

export function openPostgres(connectionString: string, logger: Logger): Database {
  const pool = new pg.Pool({
    connectionString,
    connectionTimeoutMillis: 10_000,
    statement_timeout: 30_000,
  })
  // An 'error' event with no listener ends the process. The pool listens only to idle clients,
  // so each client gets a listener of its own, and the pool's repeat of it is ignored.
  pool.on('connect', (client) => {
    client.on('error', ({ message }) => logger.warn(`Lost a database connection: ${message}`))
  })
  pool.on('error', () => {})

  return {
    query: (sql, params) => pool.query(sql, params),
    connect: () => pool.connect(),
    close: () => pool.end(),
  }
}
