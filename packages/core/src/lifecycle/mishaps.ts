// The disposers that failed or are stuck in one disposal, and what stays open for the stuck ones.
import { DisposedError } from '../errors/errors.js'
import { quote } from '../errors/wiring.js'
import { DONE } from '../promises.js'
import { type Reach, reachOf } from '../registry/reach.js'
import type { Hook } from './hooks.js'

export class Mishaps {
  private readonly errors: unknown[] = []
  private readonly stuck: { reach: Reach; error: DisposedError }[] = []
  /** Settles when the stuck disposers have, and then those that were kept for them. */
  private remainder: Promise<unknown> = DONE

  addError(error: unknown): void {
    this.errors.push(error)
  }

  addStuck({ registration, builder }: Hook, ms: number, settled: Promise<unknown>): void {
    const { key } = registration
    const message = `The disposer of ${quote(key)} has not finished after ${ms} ms. What it depends on stays open until it does.`
    const error = new DisposedError('DISPOSE_TIMEOUT', message, { path: [key] })
    this.stuck.push({ reach: reachOf(registration, builder), error })
    this.remainder = Promise.all([this.remainder, settled])
  }

  /** A disposer that is stuck below may use what is here too. */
  addFrom(below: Mishaps, errorsToo: boolean): void {
    if (errorsToo) this.errors.push(...below.errors)
    this.stuck.push(...below.stuck)
    this.remainder = Promise.all([this.remainder, below.remainder])
  }

  /** Whether a disposer that is stuck may still be using this instance. */
  mustKeep({ registration }: Hook): boolean {
    return this.stuck.some(({ reach }) => reach.opaque || reach.known.has(registration))
  }

  /** Runs `dispose` if the stuck disposers ever settle. It must not reject. */
  postpone(dispose: () => Promise<void>): void {
    this.remainder = this.remainder.then(dispose)
  }

  toError(): AggregateError | undefined {
    const timeouts = this.stuck.map(({ error }) => error)
    const errors = [...this.errors, ...timeouts]
    if (errors.length === 0) return undefined
    const causes = new Set(timeouts.map(({ message }) => message))
    return new AggregateError(errors, [`${errors.length} disposer(s) failed.`, ...causes].join(' '))
  }
}
