import { startTimer } from '../promises.js'
import { reachOf } from '../registry/reach.js'
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import type { Hook } from './hooks.js'
import { Job, type JobFunction } from './job.js'
import { Transactions } from './transactions.js'

export interface Retry {
  readonly attempts: number
  readonly when: (error: unknown) => unknown
}

const LONGEST_PAUSE_MS = 200

/** A job that holds the attempts, so that shutdown waits for the pauses too, and admits the next. */
export class RetriedJob extends Job {
  private irreversible = false

  override onCommitted(hook: Hook | undefined): void {
    this.irreversible ||= hook === undefined || !commitsWithTransaction(hook)
  }

  async attempt(fn: JobFunction, { attempts, when }: Retry): Promise<unknown> {
    const { unit } = this
    try {
      for (let runs = 1; ; runs++) {
        try {
          return await new Job(unit.scope).run(fn)
        } catch (error) {
          if (runs >= attempts || this.irreversible || !unit.isOpen || !when(error)) throw error
          await pause(Math.random() * Math.min(5 * 2 ** runs, LONGEST_PAUSE_MS), unit.signal)
          if (!unit.isOpen) throw error
        }
      }
    } finally {
      unit.release()
    }
  }
}

/** An outbox, say, which writes through a transaction and is undone with it. */
function commitsWithTransaction({ registration, builder }: Hook): boolean {
  if (registration.definition.wiring?.transaction) return false
  return [...reachOf(registration, builder).known].some((used) => isTransaction(used, builder))
}

function isTransaction({ definition, key, isValue, value }: Registration, scope: Scope): boolean {
  if (isValue) return Transactions.find(scope.unit, key, value) !== undefined
  return definition.wiring?.transaction !== undefined
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer)
      signal.removeEventListener('abort', end)
      resolve()
    }
    const timer = startTimer(ms, end)
    signal.addEventListener('abort', end)
  })
}
