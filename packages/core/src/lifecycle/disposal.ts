// The waiting in a disposal: its promise and its time limits. A scope whose disposers all return at
// once never needs one.
import { type Deferred, DONE, defer, startTimer, type Timer } from '../promises.js'
import type { Hook } from './hooks.js'
import { Mishaps } from './mishaps.js'
import type { Failure } from './verdict.js'

/** The root's time limit, and any scope's for builds. */
export const DEFAULT_TIMEOUT_MS = 10_000
/** Even `timeoutMs: 0` leaves a disposer this long. */
const LEAST_DISPOSER_MS = 1000
/** For work that begins once time is up, such as the rollback of a request that was cut. */
const OVERTIME_MS = 250

interface Closing {
  /** Carries on from where it stopped. */
  proceed(): void
  /** The wait for pending work has lasted too long. */
  timeUp(timeoutMs: number | undefined): void
  report(error: unknown): void
}

interface RunningDisposer {
  readonly hook: Hook
  readonly settled: Promise<void>
  timer: Timer | undefined
}

export class Disposal {
  inDisposer = false
  private awaitsWork = false
  /** The disposer and the disposals below that it is waiting for. */
  private blockers = 0
  private overdue = false
  private deadline: Timer | undefined = undefined
  private disposer: RunningDisposer | undefined = undefined
  private result: Deferred | undefined = undefined
  private finished = false
  private followers: (() => void)[] | undefined = undefined
  private noted: Mishaps | undefined = undefined

  constructor(
    private readonly closing: Closing,
    public timeoutMs: number | undefined,
  ) {}

  join(): Promise<void> {
    if (this.result === undefined && this.finished) return DONE
    this.result ??= defer()
    return this.result.promise
  }

  get isBlocked(): boolean {
    return this.blockers > 0
  }

  get mishaps(): Mishaps {
    this.noted ??= new Mishaps()
    return this.noted
  }

  mustKeep(hook: Hook): boolean {
    return this.noted?.mustKeep(hook) === true
  }

  awaitWork(onlyBuilds: boolean): void {
    this.awaitsWork = true
    const patience = this.timeoutMs ?? (onlyBuilds ? DEFAULT_TIMEOUT_MS : undefined)
    if (patience === undefined) return
    this.deadline ??= startTimer(this.overdue ? OVERTIME_MS : patience, () => {
      this.deadline = undefined
      this.overdue = this.timeoutMs !== undefined
      if (this.awaitsWork) this.closing.timeUp(this.timeoutMs)
    })
  }

  /** Some pending work has ended. */
  lookAgain(): void {
    if (!this.awaitsWork) return
    this.awaitsWork = false
    this.closing.proceed()
  }

  calling(disposer: () => unknown): unknown {
    this.inDisposer = true
    try {
      return disposer()
    } finally {
      this.inDisposer = false
    }
  }

  awaitDisposer(result: PromiseLike<unknown>, hook: Hook): void {
    const settled = Promise.resolve(result).then(this.onDisposed.bind(this, hook), (error) => {
      if (this.disposer?.hook !== hook) return this.closing.report(error)
      this.mishaps.addError(error)
      this.endDisposer()
    })
    this.disposer = { hook, settled, timer: undefined }
    this.block()
    this.limitDisposer()
  }

  /** One that was given up on is no longer `this.disposer`. */
  private onDisposed(hook: Hook): void {
    if (this.disposer?.hook === hook) this.endDisposer()
  }

  private limitDisposer(): void {
    const { disposer, timeoutMs } = this
    if (disposer === undefined || timeoutMs === undefined) return
    const ms = Math.max(timeoutMs, LEAST_DISPOSER_MS)
    disposer.timer ??= startTimer(ms, () => {
      this.mishaps.addStuck(disposer.hook, ms, disposer.settled)
      this.endDisposer()
    })
  }

  private endDisposer(): void {
    if (this.disposer?.timer !== undefined) clearTimeout(this.disposer.timer)
    this.disposer = undefined
    this.unblock()
  }

  /** Waits for the disposal of a scope below. With `inherit`, failures there count as its own. */
  follow(below: Disposal, inherit: boolean): void {
    const takeOver = (): void => {
      if (below.noted) this.mishaps.addFrom(below.noted, inherit && below.result === undefined)
    }
    if (below.finished) {
      takeOver()
      return
    }
    this.block()
    below.followers ??= []
    below.followers.push(() => {
      takeOver()
      this.unblock()
    })
  }

  /** Shutdown has run out of time. It stays where it is until `unblock`. */
  cut(timeoutMs: number): void {
    clearTimeout(this.deadline)
    this.deadline = undefined
    this.awaitsWork = false
    this.overdue = true
    this.timeoutMs = Math.min(this.timeoutMs ?? timeoutMs, timeoutMs)
    this.limitDisposer()
    this.block()
  }

  block(): void {
    this.blockers++
  }

  unblock(): void {
    if (--this.blockers === 0) this.closing.proceed()
  }

  /** Settles the promise. Returns the failure if nobody holds that. */
  finish(): Failure | undefined {
    if (this.deadline !== undefined) clearTimeout(this.deadline)
    this.finished = true
    const error = this.noted?.toError()
    if (error) this.result?.reject(error)
    else this.result?.resolve()
    return error && !this.result ? { error } : undefined
  }

  /** Lets the scopes above carry on. */
  releaseFollowers(): void {
    if (this.followers !== undefined) for (const resume of this.followers.splice(0)) resume()
  }
}
