import PgBoss from 'pg-boss'
import type { Logger } from 'pino'
import type { Config } from '../config.js'
import { withSetUpLock } from '../db/migrations.js'
import type { Database, Db } from '../domain/db.js'
import type { Jobs } from '../domain/todo-service.js'

export const TODO_COMPLETED = 'todo-completed'

type Needs = { config: Config; database: Database; rootLogger: Logger }
type Queue = PgBoss | undefined

const through = (db: Db): PgBoss.Db => ({ executeSql: (sql, params) => db.query(sql, params) })

/** Only a server has a queue. On PGlite there is none, and no points are awarded. */
export async function openQueue({ config, database, rootLogger }: Needs): Promise<Queue> {
  if (!config.databaseUrl) return undefined
  const queue = new PgBoss({ db: through(database), schedule: false })
  queue.on('error', (err) => rootLogger.error({ err }, 'The job queue failed'))
  await withSetUpLock(database, async () => {
    await queue.start()
    // Once it has expired, a job that a crashed process had taken is handed out again.
    const retries = { retryLimit: 10, retryDelay: 1, retryBackoff: true, expireInSeconds: 60 }
    await queue.createQueue(TODO_COMPLETED, { name: TODO_COMPLETED, ...retries })
  }).catch((error) => queue.stop().then(() => Promise.reject(error)))
  return queue
}

/** Enqueues through the scope's own transaction, so a job exists only if its cause committed. */
export function createJobs({ queue, db }: { queue: Queue; db: Db }): Jobs {
  return { todoCompleted: async (job) => queue?.send(TODO_COMPLETED, job, { db: through(db) }) }
}
