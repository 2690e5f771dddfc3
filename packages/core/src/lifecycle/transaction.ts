// Turns a runner, which wants the whole transaction in one callback, inside out: the callback waits
// here until the unit of work commits or rolls back.
import { unexpected } from '../errors/arguments.js'
import { ResolutionError, ScopewireError } from '../errors/errors.js'
import { disposed, quote } from '../errors/wiring.js'
import { type Deferred, defer, ignore, isThenable, startTimer, type Timer } from '../promises.js'
import type { Key } from '../types/index.js'
import { ancestorsOf } from './family.js'
import type { Unit } from './unit.js'
import type { Failure } from './verdict.js'

/** For a job that was not opened below the transaction's unit. A WeakMap would slow the collector. */
const openByValue = new Map<unknown, Transaction>()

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
  /** How the runner ended. It never rejects. */
  private runnerEnded!: Promise<Failure | undefined>
  /** Why it can't commit any more. */
  private spoiled: Failure | undefined = undefined
  private rollback: Error | undefined = undefined
  private readonly names: unknown[] = []

  constructor(
    readonly unit: Unit,
    readonly key: Key,
  ) {
    // The runner may have gone by the time it is rejected.
    this.used.promise.catch(ignore)
  }

  static openAs(value: unknown): Transaction | undefined {
    return openByValue.get(value)
  }

  /** Lets a job join by being given `value`: what the runner handed over, or a decorator made of it. */
  answerTo(value: unknown): void {
    // Equal numbers or strings prove nothing.
    if (Object(value) !== value) return
    this.names.push(value)
    openByValue.set(value, this)
  }

  /** Resolves once the runner has called `use`. */
  begin(runner: unknown, timeoutMs: number): Promise<Transaction> {
    Transaction.everBegun = true
    this.runnerEnded = this.run(runner).then(
      () => this.onRunnerEnd(undefined),
      (error) => this.onRunnerEnd({ error }),
    )
    if (this.state === 'beginning') {
      this.timer = startTimer(timeoutMs, () => this.giveUp(this.timedOut(timeoutMs)))
    }
    return this.begun.promise
  }

  async commit(): Promise<void> {
    if (this.spoiled || this.state !== 'open') {
      const { error } = this.spoiled ?? { error: this.notCommitted('had already ended') }
      await this.endUncommitted()
      throw error
    }
    this.markEnded()
    this.used.resolve()
    const ended = await this.runnerEnded
    const failure = this.spoiled ?? ended
    if (failure) throw failure.error
  }

  /** Never rejects: a failed rollback is reported. Undefined if there is nothing to wait for. */
  rollBack(): Promise<void> | undefined {
    if (this.state === 'beginning') this.giveUp(disposed([this.key]))
    return this.state === 'open' ? this.endUncommitted() : undefined
  }

  private async run(made: unknown): Promise<unknown> {
    const runner = typeof made !== 'function' && isThenable(made) ? await made : made
    if (typeof runner !== 'function') {
      const where = `asTransaction, from the factory of ${quote(this.key)},`
      throw unexpected(
        where,
        'a runner, such as fromPg(pool) or (use) => db.transaction(use)',
        runner,
      )
    }
    return await runner((value: unknown) => this.use(value))
  }

  private use(value: unknown): Promise<void> {
    if (this.state === 'beginning') {
      clearTimeout(this.timer)
      this.state = 'open'
      this.value = value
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

  private onRunnerEnd(failure: Failure | undefined): Failure | undefined {
    if (this.state === 'beginning') {
      this.giveUp(failure ? failure.error : this.notCommitted('was never given to use()'))
    } else if (this.state === 'open') {
      this.spoiled ??= failure ?? { error: this.notCommitted('ended before its unit of work') }
    }
    return failure
  }

  private markEnded(): void {
    this.state = 'ended'
    for (const name of this.names) if (openByValue.get(name) === this) openByValue.delete(name)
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
    this.used.reject(this.rollback)
    const failure = await this.runnerEnded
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
      transactions?.open.some((other) => other.key === this.key),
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
