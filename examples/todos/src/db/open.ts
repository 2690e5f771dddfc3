import pg from 'pg'
import type { Logger } from 'pino'
import type { Config } from '../config.js'
import type { Database } from '../domain/db.js'
import { migrate } from './migrations.js'
import { openPglite } from './pglite.js'

type Needs = { config: Config; rootLogger: Logger }

export async function openDatabase({ config, rootLogger }: Needs): Promise<Database> {
  const url = config.databaseUrl
  const database = url ? openPostgres(url, rootLogger) : await openPglite()
  await migrate(database).catch((error) => database.close().then(() => Promise.reject(error)))
  return database
}

function openPostgres(connectionString: string, logger: Logger): Database {
  const limits = { connectionTimeoutMillis: 10_000, statement_timeout: 30_000 }
  const pool = new pg.Pool({ connectionString, ...limits })
  // An 'error' event with no listener ends the process.
  pool.on('error', ({ message }) => logger.warn(`Lost an idle database connection: ${message}`))
  return Object.assign(pool, { close: () => pool.end() })
}
