import { expectFunction, expectOptions, expectRecord, invalid } from '../errors/arguments.js'
import { Job, type JobFunction } from '../lifecycle/job.js'
import { RetriedJob, type Retry } from '../lifecycle/retry.js'
import { Transaction } from '../lifecycle/transaction.js'
import { Transactions } from '../lifecycle/transactions.js'
import { localsOf } from '../registry/lookup.js'
import { keysOf } from '../resolvers/keys.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { registerValues } from './register.js'

const WHERE = 'withScope(inputs, fn)'

export function withScope(
  parent: Scope,
  inputs: unknown,
  fn: JobFunction,
  options: unknown,
): Promise<unknown> {
  const values = expectRecord(WHERE, inputs)
  expectFunction(WHERE, fn)
  const retry = typeof options === 'object' ? retryFrom(options) : undefined
  const work: JobFunction = (scope) => {
    registerValues(scope, values)
    return fn(scope)
  }
  try {
    const joined = Transaction.everBegun ? transactionAmong(values, parent) : undefined
    if (!retry) return new Job(parent, joined).run(work)
    if (!joined) return new RetriedJob(parent).attempt(work, retry)
    throw invalid(
      "A job that joins a transaction can't retry: its failure rolls the whole transaction back. Give retry to the outermost withScope().",
    )
  } catch (error) {
    return Promise.reject(error)
  }
}

function retryFrom(options: unknown): Retry | undefined {
  expectOptions('withScope', options, ['retry'])
  const { retry } = options as { retry?: Retry }
  if (retry === undefined) return undefined
  expectOptions("withScope's retry", retry, ['attempts', 'when'])
  const { attempts, when } = retry
  if (!(attempts >= 1 && (Number.isInteger(attempts) || attempts === Infinity))) {
    throw invalid('retry.attempts must be a whole number, 1 or more.')
  }
  return { attempts, when: expectFunction('retry.when', when) }
}

/** A job joins a transaction that it is given, or that it inherits from a job which was. */
function transactionAmong(
  values: Record<string | symbol, unknown>,
  parent: Scope,
): Transaction | undefined {
  const keys = keysOf(values)
  for (const key of keys) {
    const transaction = Transactions.find(parent.unit, key, values[key])
    if (transaction) return transaction
  }
  return parent.parent && inheritedTransaction(parent, keys)
}

function inheritedTransaction(parent: Scope, keys: Key[]): Transaction | undefined {
  const given = new Set<Key>(keys)
  for (let level = parent; level.parent; level = level.parent) {
    for (const { key, isValue, value } of localsOf(level).reverse()) {
      if (given.has(key)) continue
      given.add(key)
      const transaction = isValue && Transactions.find(parent.unit, key, value)
      if (transaction) return transaction
    }
  }
  return undefined
}
