import PgBoss from 'pg-boss'
import type { Logger } from 'pino'
import type { Config } from '../config.js'
import { withSetUpLock } from '../db/migrations.js'
import type { Database } from '../db/transaction.js'
import type { Db, Jobs } from '../domain/todo-service.js'

export const TODO_COMPLETED = 'todo-completed'

/** Only a server has a queue. On PGlite there is none, and no points are awarded. */
export async function openQueue({
  config,
  database,
  rootLogger,
}: {
  config: Config
  database: Database
  rootLogger: Logger
}): Promise<PgBoss | undefined> {
  if (!config.databaseUrl) return undefined
  const queue = new PgBoss({ db: { executeSql: database.query }, schedule: false })
  queue.on('error', (err) => rootLogger.error({ err }, 'The job queue failed'))
  try {
    await withSetUpLock(database, async () => {
      await queue.start()
      await queue.createQueue(TODO_COMPLETED, {
        name: TODO_COMPLETED,
        retryLimit: 10,
        retryDelay: 1,
        retryBackoff: true,
        // After this long, a job that a crashed process had taken is handed out again.
        expireInSeconds: 60,
      })
    })
  } catch (error) {
    await queue.stop()
    throw error
  }
  return queue
}

/** Enqueues through the scope's own transaction, so a job exists only if its cause committed. */
export function createJobs({ queue, db }: { queue: PgBoss | undefined; db: Db }): Jobs {
  const executeSql = async (sql: string, params: unknown[]) => ({
    rows: await db.query(sql, params),
  })
  return { todoCompleted: async (job) => queue?.send(TODO_COMPLETED, job, { db: { executeSql } }) }
}
