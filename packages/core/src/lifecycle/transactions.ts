// A unit's transactions, and the nested jobs that have joined them.
import { isObject } from '../errors/arguments.js'
import { ScopewireError } from '../errors/errors.js'
import { defer, startTimer } from '../promises.js'
import type { Key } from '../types/index.js'
import { DEFAULT_TIMEOUT_MS } from './disposal.js'
import type { Pending } from './pending.js'
import { Transaction } from './transaction.js'
import type { Unit } from './unit.js'

export class Transactions {
  private newest: Transaction | undefined = undefined
  private guests: Pending[] | undefined = undefined
  private onLastGuestLeft: (() => void)[] | undefined = undefined
  private rollingBack: Promise<void> | undefined = undefined

  /** Newest first. */
  get all(): Transaction[] {
    const all: Transaction[] = []
    for (let each = this.newest; each !== undefined; each = each.older) all.push(each)
    return all
  }

  get areEnded(): boolean {
    let each = this.newest
    while (each?.state === 'ended') each = each.older
    return each === undefined
  }

  /** Whether one is open that must end with the main work, and not wait for the rest. */
  get endWithMainWork(): boolean {
    return this.newestOpen(false) !== undefined
  }

  get hasGuests(): boolean {
    return this.guests !== undefined && this.guests.length > 0
  }

  private newestOpen(lateOnesToo: boolean): Transaction | undefined {
    let each = this.newest
    while (each !== undefined && !(each.state === 'open' && (lateOnesToo || !each.late))) {
      each = each.older
    }
    return each
  }

  /** Settles when no job is working inside them. A guest may be waiting for the commit, so it's bounded. */
  guestsLeft(): Promise<void> {
    const left = defer()
    const timer = startTimer(DEFAULT_TIMEOUT_MS, () => {
      const message = `A job that joined the transaction was still running ${DEFAULT_TIMEOUT_MS} ms after the commit was due. Await it first, and don't commit or stream the reply from inside it.`
      left.reject(new ScopewireError('NOT_COMMITTED', message))
    })
    this.onLastGuestLeft ??= []
    this.onLastGuestLeft.push(left.resolve)
    return left.promise.finally(() => clearTimeout(timer))
  }

  add(unit: Unit, key: Key): Transaction {
    this.newest = new Transaction(unit, key, this.newest)
    return this.newest
  }

  admitGuest(unit: Unit): void {
    this.guests ??= []
    this.guests.push(unit.track('task'))
  }

  dismissGuest(): void {
    const pending = this.guests?.pop()
    if (!this.hasGuests) for (const resolve of this.onLastGuestLeft?.splice(0) ?? []) resolve()
    pending?.remove('task')
  }

  /** One at a time, since a later one may be a savepoint in an earlier. */
  rollBack(unit: Unit, lateOnesToo: boolean): void {
    const next = this.newestOpen(lateOnesToo)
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
    if (!this.areEnded) for (const transaction of this.all) transaction.rollBack()
  }

  /** The transaction that `value` stands for, for a job opened on `parent`. */
  static find(parent: Unit, key: unknown, value: unknown): Transaction | undefined {
    if (value === undefined) return undefined
    // Equal numbers or strings prove nothing.
    const isIt = (one: Transaction): boolean =>
      one.value === value && one.state !== 'beginning' && (isObject(value) || one.key === key)
    for (let level: Unit | undefined = parent; level !== undefined; level = level.parent) {
      const found = level.transactions?.all.find(isIt)
      if (found) return found
    }
    return Transaction.openAs(value)
  }
}
