import type { Logger } from 'pino'
import type { Config } from '../config.js'
import { migrate } from './migrations.js'
import { openPglite } from './pglite.js'
import { openPostgres } from './postgres.js'
import type { Database } from './transaction.js'

export async function openDatabase({
  config: { databaseUrl },
  rootLogger,
}: {
  config: Config
  rootLogger: Logger
}): Promise<Database> {
  const database = databaseUrl ? openPostgres(databaseUrl, rootLogger) : await openPglite()
  try {
    await migrate(database)
  } catch (error) {
    await database.close()
    throw error
  }
  return database
}
