// All the wiring. Importing this starts nothing, so `scopewire check` and `graph` can load it.
import {
  asAfterCommit,
  asAsync,
  asClass,
  asFunction,
  asInput,
  asTransaction,
  createContainer,
} from '@scopewire/core'
import { loadNodeConfig } from '@scopewire/core/node'
import { fromPg } from '@scopewire/sql'
import { type Logger, pino } from 'pino'
import { type Config, configOptions } from './config.js'
import { openDatabase } from './db/open.js'
import type { User } from './domain/auth.js'
import type { Database } from './domain/db.js'
import { type Change, TodoService } from './domain/todo-service.js'
import { createJobs, openQueue } from './jobs/queue.js'

export const container = createContainer().register({
  // One for the process.
  config: asFunction(() => loadNodeConfig(configOptions)).singleton(),
  rootLogger: asFunction(
    ({ config }: { config: Config }): Logger => pino({ level: config.logLevel }),
  ).singleton(),
  database: asAsync(openDatabase)
    .singleton()
    .disposer((database) => database.close()),
  queue: asAsync(openQueue)
    .singleton()
    .disposer((queue) => queue?.stop()),
  announce: asFunction(
    ({ rootLogger }: { rootLogger: Logger }) =>
      (change: Change) =>
        rootLogger.info(change, 'Committed'),
  ).singleton(),

  // Supplied by each request or job.
  requestId: asInput<string>(),
  currentUser: asInput<User>(),

  // One for each request or job, built only if it is used.
  logger: asFunction(({ rootLogger, requestId }: { rootLogger: Logger; requestId: string }) =>
    rootLogger.child({ requestId }),
  ).scoped(),
  db: asTransaction(({ database }: { database: Database }) => fromPg(database)),
  afterCommit: asAfterCommit(),
  jobs: asFunction(createJobs).scoped(),
  todos: asClass(TodoService).scoped(),
})

export type AppContainer = typeof container

// Types `req.scope`, `ctx.state.container` and the first argument of every handler.
declare module '@scopewire/core' {
  interface Register {
    container: AppContainer
  }
}
