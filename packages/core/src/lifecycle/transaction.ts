// Turns a runner, which wants the whole transaction in one callback, inside out: the callback waits
// here until the unit of work commits or rolls back.
import { isObject, unexpected } from '../errors/arguments.js'
import { ResolutionError, ScopewireError } from '../errors/errors.js'
import { disposed, quote } from '../errors/wiring.js'
import {
  type Deferred,
  defer,
  ignore,
  isThenable,
  startTimer,
  stopTimer,
  type Timer,
} from '../promises.js'
import type { Key } from '../types/index.js'
import { ancestorsOf } from './family.js'
import { addName, dropName, namedBy } from './open-transactions.js'
import type { Unit } from './unit.js'
import type { Failure } from './verdict.js'

export class Transaction {
  /** Until one has begun, a job need not look for any among its inputs. */
  static everBegun = false
  state: 'beginning' | 'open' | 'ended' = 'beginning'
  /** What the runner gave to `use`. */
  value: unknown = undefined
  /** It began too late for the reply, so it ends when all the unit's work has. */
  late = false
  private readonly begun: Deferred<Transaction> = defer()
  /** What `use` returned. */
  private readonly used: Deferred = defer()
  private timer: Timer | undefined = undefined
  /** Settles when the runner has. It rejects only for a commit that failed. */
  private runnerEnded!: Promise<void>
  private runnerFailure: Failure | undefined = undefined
  private isCommitting = false
  /** Why it can't commit any more. */
  private spoiled: Failure | undefined = undefined
  private rollback: Error | undefined = undefined
  /** The values that stand for it. */
  private names: unknown[] | undefined = undefined

  constructor(
    readonly unit: Unit,
    readonly key: Key,
    /** The unit's previous transaction. */
    readonly older: Transaction | undefined,
  ) {}

  static openAs(value: unknown): Transaction | undefined {
    return isObject(value) ? namedBy(value) : undefined
  }

  /** Lets a job join by being given `value`: what the runner handed over, or a decorator made of it. */
  answerTo(value: unknown): void {
    // Equal numbers or strings prove nothing.
    if (!isObject(value) || this.state !== 'open') return
    this.names = this.names === undefined ? [value] : [...this.names, value]
    addName(value, this)
  }

  /** Resolves once the runner has called `use`. */
  begin(runner: unknown, timeoutMs: number): Promise<Transaction> {
    Transaction.everBegun = true
    this.runnerEnded = this.run(runner).then(this.onRunnerEnd.bind(this, undefined), (error) =>
      this.onRunnerEnd({ error }),
    )
    if (this.state === 'beginning') {
      this.timer = startTimer(timeoutMs, () => this.giveUp(this.timedOut(timeoutMs)))
    }
    return this.begun.promise
  }

  commit(): Promise<void> {
    if (this.spoiled || this.state !== 'open') return this.refuseCommit()
    this.markEnded()
    this.isCommitting = true
    this.used.resolve()
    return this.runnerEnded
  }

  private async refuseCommit(): Promise<never> {
    const { error } = this.spoiled ?? { error: this.notCommitted('had already ended') }
    await this.endUncommitted()
    throw error
  }

  /** Never rejects: a failed rollback is reported. Undefined if there is nothing to wait for. */
  rollBack(): Promise<void> | undefined {
    if (this.state === 'beginning') this.giveUp(disposed([this.key]))
    return this.state === 'open' ? this.endUncommitted() : undefined
  }

  private run(runner: unknown): Promise<unknown> {
    try {
      if (typeof runner === 'function') return Promise.resolve(runner(this.use.bind(this)))
      if (isThenable(runner)) return Promise.resolve(runner).then((made) => this.run(made))
      const where = `asTransaction, from the factory of ${quote(this.key)},`
      const wanted = 'a runner, such as fromPg(pool) or (use) => db.transaction(use)'
      throw unexpected(where, wanted, runner)
    } catch (error) {
      return Promise.reject(error)
    }
  }

  private use(value: unknown): Promise<void> {
    if (this.state === 'beginning') {
      stopTimer(this.timer)
      this.timer = undefined
      this.state = 'open'
      this.value = value
      this.late = this.unit.isPastReply
      this.answerTo(value)
      this.begun.resolve(this)
      return this.used.promise
    }
    // Either nobody wants this connection any more, or the runner is trying again by itself.
    this.spoiled ??= {
      error: this.notCommitted("was begun twice by its runner. Use withScope's retry instead"),
    }
    const refusal = Promise.reject(this.rollback ?? this.spoiled.error)
    refusal.catch(ignore)
    return refusal
  }

  private onRunnerEnd(failure: Failure | undefined): void {
    this.runnerFailure = failure
    if (this.isCommitting) {
      const cause = this.spoiled ?? failure
      if (cause) throw cause.error
    } else if (this.state === 'beginning') {
      this.giveUp(failure ? failure.error : this.notCommitted('was never given to use()'))
    } else if (this.state === 'open') {
      this.spoiled ??= failure ?? { error: this.notCommitted('ended before its unit of work') }
    }
  }

  private markEnded(): void {
    if (this.state === 'ended') return
    this.state = 'ended'
    if (this.names !== undefined) for (const name of this.names) dropName(name, this)
  }

  private giveUp(error: unknown): void {
    clearTimeout(this.timer)
    this.markEnded()
    this.spoiled = { error }
    this.begun.reject(error)
  }

  private async endUncommitted(): Promise<void> {
    const toldCaller = this.spoiled
    this.markEnded()
    this.rollback ??= this.notCommitted('is rolled back')
    // The runner may have gone by now.
    this.used.promise.catch(ignore)
    this.used.reject(this.rollback)
    await this.runnerEnded
    const failure = this.runnerFailure
    if (!failure || isCausedBy(failure.error, this.rollback)) return
    // A runner that ended early has failed the queries or the commit already.
    if (!toldCaller) this.unit.report(failure.error)
  }

  private notCommitted(what: string): ScopewireError {
    const message = `The transaction ${quote(this.key)} ${what}.`
    return new ScopewireError('NOT_COMMITTED', message, { path: [this.key] })
  }

  private timedOut(ms: number): ResolutionError {
    const key = quote(this.key)
    const heldAbove = ancestorsOf(this.unit).some(({ transactions }) =>
      transactions?.all.some(({ state, key }) => state === 'open' && key === this.key),
    )
    const cause = heldAbove
      ? `An enclosing scope holds ${key} too, so the pool may be deadlocked. Pass that transaction to withScope() to join it, or give the job to waitUntil()`
      : 'The pool may be too small, or the database out of reach'
    const message = `${key} did not begin within ${ms} ms. ${cause}.`
    const error = new ResolutionError('TRANSACTION_TIMEOUT', message, { path: [this.key] })
    return Object.assign(error, { status: 503 })
  }
}

/** Some libraries wrap what their callback threw. */
function isCausedBy(error: unknown, cause: Error): boolean {
  return error === cause || (error as Error | undefined)?.cause === cause
}
