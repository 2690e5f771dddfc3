// The waiting in a disposal: its promise, its time limits, and what it does about a disposer that
// is stuck. A scope whose disposers all return at once never needs one.
import { DisposedError } from '../errors/errors.js'
import { quote } from '../errors/wiring.js'
import { type Deferred, DONE, defer, ignore, startTimer, type Timer } from '../promises.js'
import { type Reach, reachOf } from '../registry/reach.js'
import type { Hook } from './hooks.js'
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
}

export class Disposal {
  /** It has stopped at least once, so a caller need not be one of its own disposers. */
  hasWaited = false
  private awaitsWork = false
  /** The disposer and the disposals below that it is waiting for. */
  private blockers = 0
  private overdue = false
  private deadline: Timer | undefined = undefined
  /** Starts the clock on the disposer that is running, if there is one and a limit. */
  private limitDisposer: () => void = ignore
  private result: Deferred | undefined = undefined
  private finished = false
  private followers: (() => void)[] = []
  private readonly errors: unknown[] = []
  private readonly stuck: { reach: Reach; error: DisposedError }[] = []
  /** Settles when the stuck disposers have, and then those that were kept for them. */
  private remainder: Promise<unknown> = DONE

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

  noteError(error: unknown): void {
    this.errors.push(error)
  }

  awaitWork(onlyBuilds: boolean): void {
    this.awaitsWork = this.hasWaited = true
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

  awaitDisposer(result: PromiseLike<unknown>, hook: Hook, report: (error: unknown) => void): void {
    let timer: Timer | undefined
    let givenUp = false
    const end = (): void => {
      clearTimeout(timer)
      this.limitDisposer = ignore
      this.unblock()
    }
    const settled = Promise.resolve(result).then(
      () => givenUp || end(),
      (error) => {
        if (givenUp) return report(error)
        this.noteError(error)
        end()
      },
    )
    this.block()
    this.limitDisposer = () => {
      if (this.timeoutMs === undefined) return
      const ms = Math.max(this.timeoutMs, LEAST_DISPOSER_MS)
      timer ??= startTimer(ms, () => {
        givenUp = true
        this.stuck.push({ reach: reachOf(hook.registration, hook.builder), error: stuck(hook, ms) })
        this.remainder = Promise.all([this.remainder, settled])
        end()
      })
    }
    this.limitDisposer()
  }

  /** Whether a disposer that is stuck may still be using this instance. */
  mustKeep({ registration }: Hook): boolean {
    return this.stuck.some(({ reach }) => reach.opaque || reach.known.has(registration))
  }

  /** Runs `dispose` if the stuck disposers ever settle. It must not reject. */
  postpone(dispose: () => Promise<void>): void {
    this.remainder = this.remainder.then(dispose)
  }

  /** Waits for the disposal of a scope below. With `inherit`, failures there count as its own. */
  follow(below: Disposal, inherit: boolean): void {
    const takeOver = (): void => {
      if (inherit && below.result === undefined) this.errors.push(...below.errors)
      if (below.stuck.length === 0) return
      this.stuck.push(...below.stuck)
      this.remainder = Promise.all([this.remainder, below.remainder])
    }
    if (below.finished) {
      takeOver()
      return
    }
    this.block()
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
    this.hasWaited = true
    this.blockers++
  }

  unblock(): void {
    if (--this.blockers === 0) this.closing.proceed()
  }

  /** Settles the promise. Returns the failure if nobody holds that. */
  finish(): Failure | undefined {
    clearTimeout(this.deadline)
    this.finished = true
    const timeouts = this.stuck.map(({ error }) => error)
    const error = disposersFailed([...this.errors, ...timeouts], timeouts)
    if (error) this.result?.reject(error)
    else this.result?.resolve()
    return error && !this.result ? { error } : undefined
  }

  /** Lets the scopes above carry on. */
  releaseFollowers(): void {
    for (const resume of this.followers.splice(0)) resume()
  }
}

function stuck({ registration: { key } }: Hook, ms: number): DisposedError {
  const message = `The disposer of ${quote(key)} has not finished after ${ms} ms. What it depends on stays open until it does.`
  return new DisposedError('DISPOSE_TIMEOUT', message, { path: [key] })
}

export function disposersFailed(errors: unknown[], timeouts: Error[] = []): Error | undefined {
  if (errors.length === 0) return undefined
  const causes = new Set(timeouts.map(({ message }) => message))
  return new AggregateError(errors, [`${errors.length} disposer(s) failed.`, ...causes].join(' '))
}
