// A unit's transactions, and the nested jobs that have joined them.
import { type Deferred, defer } from '../promises.js'
import { ancestorsOf } from './family.js'
import { Transaction } from './transaction.js'
import type { Unit } from './unit.js'

export class Transactions {
  /** Newest first. */
  private readonly all: Transaction[] = []
  private guests = 0
  private lastGuestLeft: Deferred | undefined = undefined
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

  /** Settles when no job is working inside them. */
  get guestsLeft(): Promise<void> | undefined {
    return this.lastGuestLeft?.promise
  }

  add(transaction: Transaction): void {
    this.all.unshift(transaction)
  }

  admitGuest(): void {
    if (this.guests++ === 0) this.lastGuestLeft = defer()
  }

  dismissGuest(): void {
    if (--this.guests > 0) return
    this.lastGuestLeft?.resolve()
    this.lastGuestLeft = undefined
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
    // Equal numbers or strings prove nothing.
    const isIt = (one: Transaction): boolean =>
      one.value === value &&
      one.state !== 'beginning' &&
      (Object(value) === value || one.key === key)
    for (const { transactions } of [parent, ...ancestorsOf(parent)]) {
      const found = transactions?.all.find(isIt)
      if (found) return found
    }
    return Transaction.openAs(value)
  }
}
