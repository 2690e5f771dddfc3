// What the container knows of the ambient scope, without depending on AsyncLocalStorage.
import type { Scope } from '../scope.js'

export interface Ambient {
  getStore(): Scope | undefined
  run<T>(scope: Scope | undefined, run: () => T): T
}

/** Kept on the global object, so that two copies of this library see one current scope. */
export const AMBIENT: unique symbol = Symbol.for('scopewire.ambient')

export const shared = globalThis as { [AMBIENT]?: Ambient }

/** The storage, if a scope is current in it right now. */
export function activeAmbient(): Ambient | undefined {
  const ambient = shared[AMBIENT]
  return ambient?.getStore() === undefined ? undefined : ambient
}

/** Or a singleton's timers, and all that its factory does after an await, would see one request. */
export function outsideAnyScope<T>(build: () => T): T {
  const ambient = activeAmbient()
  return ambient ? ambient.run(undefined, build) : build()
}
