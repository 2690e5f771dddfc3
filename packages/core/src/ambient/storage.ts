import { AsyncLocalStorage } from 'node:async_hooks'
import { AMBIENT, shared } from '../lifecycle/ambient.js'
import type { Scope } from '../scope.js'

export function runAsCurrent<T>(scope: Scope, run: () => T): T {
  shared[AMBIENT] ??= new AsyncLocalStorage<Scope | undefined>()
  return shared[AMBIENT].run(scope, run)
}

export function current(): Scope | undefined {
  return shared[AMBIENT]?.getStore()
}
