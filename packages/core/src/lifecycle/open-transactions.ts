// The open transactions, by the values that stand for them, for a job that was not opened below
// their unit. A pool keeps these few. A Map with such a turnover would cost more than the search:
// its discarded tables keep every ended transaction alive until the next full collection.
import type { Transaction } from './transaction.js'

const names: unknown[] = []
const transactions: Transaction[] = []

export function addName(name: unknown, transaction: Transaction): void {
  names.push(name)
  transactions.push(transaction)
}

export function dropName(name: unknown, transaction: Transaction): void {
  let at = 0
  while (transactions[at] !== transaction || names[at] !== name) at++
  for (; at < names.length - 1; at++) {
    names[at] = names[at + 1]
    transactions[at] = transactions[at + 1] as Transaction
  }
  names.pop()
  transactions.pop()
}

/** Of several, the newest. */
export function namedBy(name: unknown): Transaction | undefined {
  let at = names.length - 1
  while (at >= 0 && names[at] !== name) at--
  return at < 0 ? undefined : transactions[at]
}
