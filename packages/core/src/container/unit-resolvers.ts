// The resolvers that tie a service to its scope's unit of work.
import { expectMilliseconds, expectOptions } from '../errors/arguments.js'
import type { Transaction } from '../lifecycle/transaction.js'
import { expectFactory } from '../resolvers/factories.js'
import { Definition, type Wiring } from '../resolvers/resolver.js'
import type { Container } from './container.js'

export function asTransaction(
  factory: unknown,
  options: { beginTimeoutMs?: number } = {},
): Definition {
  expectOptions('asTransaction', options, ['beginTimeoutMs'])
  const { beginTimeoutMs = 30_000 } = options
  expectMilliseconds('beginTimeoutMs', beginTimeoutMs)
  const transaction: Wiring['transaction'] = (runner, { unit }, key) =>
    unit.begin(key, runner, beginTimeoutMs)
  return new Definition(
    'async',
    expectFactory('asTransaction', factory),
    'SCOPED',
    // Its unit ends it earlier, unless it comes when nobody wants it any more.
    (begun) => (begun as Transaction).rollBack(),
    (begun) => (begun as Transaction).commit(),
    { transaction },
  )
}

export function asAfterCommit(): Definition {
  const afterCommitOf = (scope: Container) => (callback: unknown) => scope.afterCommit(callback)
  const wiring = { args: [], takesScope: true }
  return new Definition('function', afterCommitOf, 'SCOPED', undefined, undefined, wiring)
}
