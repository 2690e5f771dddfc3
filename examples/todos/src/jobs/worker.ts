import { setTimeout as sleep } from 'node:timers/promises'
import type PgBoss from 'pg-boss'
import type { AppContainer } from '../container.js'
import type { TodoCompleted } from '../domain/todo-service.js'
import { TODO_COMPLETED } from './queue.js'

/**
 * Handles jobs until the container is disposed. This loop stands in for pg-boss's `work()`, which
 * leaves a rejection unhandled, and so ends the process, if the database goes away in mid-job.
 */
export async function runWorker(container: AppContainer): Promise<void> {
  const { queue, rootLogger } = container.cradle
  const { signal } = container

  async function handle({ id, data }: PgBoss.Job<TodoCompleted>): Promise<void> {
    try {
      // Like a request, a job gets its own scope, user and transaction.
      await container.withScope({ requestId: id, currentUser: { id: data.userId } }, (scope) =>
        scope.resolveAsync('todos').then((todos) => todos.awardPoint(data.todoId)),
      )
      await queue?.complete(TODO_COMPLETED, id)
      rootLogger.info({ requestId: id, ...data }, 'Job done')
    } catch (err) {
      rootLogger.error({ requestId: id, err }, 'Job failed')
      // If this fails too, the job expires, and is retried then.
      await queue?.fail(TODO_COMPLETED, id).catch(() => {})
    }
  }

  while (queue && !signal.aborted) {
    const jobs = await queue.fetch<TodoCompleted>(TODO_COMPLETED, { batchSize: 10 })
    await Promise.all(jobs.map(handle))
    if (jobs.length === 0) await sleep(1000, undefined, { signal }).catch(() => {})
  }
}
