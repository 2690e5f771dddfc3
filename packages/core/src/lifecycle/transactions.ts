// A unit's transactions, and the nested jobs that have joined them.
import { ScopewireError } from '../errors/errors.js'
import { defer, startTimer } from '../promises.js'
import { DEFAULT_TIMEOUT_MS } from './disposal.js'
import type { Pending } from './pending.js'
import { Transaction } from './transaction.js'
import type { Unit } from './unit.js'

export class Transactions {
  /** Newest first. */
  private readonly all: Transaction[] = []
  private readonly guests: Pending[] = []
  private readonly onLastGuestLeft: (() => void)[] = []
  private rollingBack: Promise<void> | undefined = undefined

  get open(): Transaction[] {
    return this.all.filter(({ state }) => state === 'open')
  }

  get areEnded(): boolean {
    return this.all.every(({ state }) => state === 'ended')
  }

  /** Whether one is open that must end with the main work, and not wait for the rest. */
  get endWithMainWork(): boolean {
    return this.all.some(({ state, late }) => state === 'open' && !late)
  }

  get hasGuests(): boolean {
    return this.guests.length > 0
  }

  /** Settles when no job is working inside them. A guest may be waiting for the commit, so it's bounded. */
  guestsLeft(): Promise<void> {
    const left = defer()
    const timer = startTimer(DEFAULT_TIMEOUT_MS, () => {
      const message = `A job that joined the transaction was still running ${DEFAULT_TIMEOUT_MS} ms after the commit was due. Await it first, and don't commit or stream the reply from inside it.`
      left.reject(new ScopewireError('NOT_COMMITTED', message))
    })
    this.onLastGuestLeft.push(left.resolve)
    return left.promise.finally(() => clearTimeout(timer))
  }

  add(transaction: Transaction): void {
    this.all.unshift(transaction)
  }

  admitGuest(unit: Unit): void {
    this.guests.push(unit.track('task'))
  }

  dismissGuest(): void {
    const pending = this.guests.pop()
    if (!this.hasGuests) for (const resolve of this.onLastGuestLeft.splice(0)) resolve()
    pending?.remove('task')
  }

  /** One at a time, since a later one may be a savepoint in an earlier. */
  rollBack(unit: Unit, lateOnesToo: boolean): void {
    const next = this.open.find(({ late }) => lateOnesToo || !late)
    if (next === undefined || this.rollingBack !== undefined) return
    const pending = unit.track('task')
    this.rollingBack = next.rollBack()?.then(() => {
      this.rollingBack = undefined
      this.rollBack(unit, lateOnesToo)
      pending.remove('task')
    })
  }

  /** The unit has closed, so none may wait for a connection or for its turn any longer. */
  abandon(): void {
    for (const transaction of this.all) transaction.rollBack()
  }

  /** The transaction that `value` stands for, for a job opened on `parent`. */
  static find(parent: Unit, key: unknown, value: unknown): Transaction | undefined {
    if (value === undefined) return undefined
    // Equal numbers or strings prove nothing.
    const isIt = (one: Transaction): boolean =>
      one.value === value &&
      one.state !== 'beginning' &&
      (Object(value) === value || one.key === key)
    for (let level: Unit | undefined = parent; level !== undefined; level = level.parent) {
      const found = level.transactions?.all.find(isIt)
      if (found) return found
    }
    return Transaction.openAs(value)
  }
}
