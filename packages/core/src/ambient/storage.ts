import { AsyncLocalStorage } from 'node:async_hooks'
import type { Scope } from '../container/model.js'

/** Costs nothing until its first `run`. */
const storage = new AsyncLocalStorage<Scope | undefined>()

// Or a singleton's timers, and all that its factory does after an await, would see one request.
const detach = <T>(build: () => T): T => storage.run(undefined, build)

export function runAsCurrent<T>(scope: Scope, run: () => T): T {
  scope.registry.detach = detach
  return storage.run(scope, run)
}

export function current(): Scope | undefined {
  return storage.getStore()
}
