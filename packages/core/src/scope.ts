// A container's state, as the folders below `container/` see it. Every field is read-only here. The
// one file that may write it, named beside it, says so with `Owned`.
import type { Unit } from './lifecycle/unit.js'
import type { Registration } from './registry/registration.js'
import type { Registry } from './registry/registry.js'
import type { AsyncBuild } from './resolution/async-build.js'
import type { Guess } from './resolution/guess.js'
import type { Cell } from './resolution/instances.js'
import type { Pin } from './resolution/pins.js'
import type { Shortcuts } from './resolution/shortcuts.js'
import type { Key } from './types/index.js'

export type Owned<State, Field extends keyof State> = Omit<State, Field> & {
  -readonly [F in Field]: State[F]
}

/**
 * A *view* is a scope that stands for another, its `host`, on behalf of one `consumer`: a cradle
 * that a singleton keeps is a view's, so it never reaches a request's data.
 */
export interface Scope {
  readonly registry: Registry
  readonly shortcuts: Shortcuts
  readonly parent: Scope | undefined
  readonly host: Scope
  readonly consumer: Registration | undefined
  readonly id: number
  readonly cradle: object
  readonly unit: Unit

  /** registry/install.ts: a scope's own registrations, as a list while they are few. */
  readonly locals: Registration | undefined
  readonly index: Map<Key, Registration> | undefined
  /** resolution/instances.ts */
  readonly instances: Cell | undefined
  readonly summary: number
  /** resolution/cache.ts: false for the root, a view and a closed scope, so a miss needs one check. */
  readonly buildsScoped: boolean
  /** resolution/cache.ts: the singletons that it owns, in the order built. */
  readonly singletons: Registration[] | undefined
  /** resolution/pins.ts */
  readonly pins: Pin | undefined
  /** resolution/async-build.ts: those under way, newest first. */
  readonly builds: AsyncBuild | undefined
  /** resolution/guess.ts: what only a hint has asked for. */
  readonly guesses: Map<Registration, Guess> | undefined
  /** resolution/guess.ts: of a view, the guess that it was made for. */
  readonly guess: Guess | undefined

  resolve(key: Key, options?: { allowUnregistered?: boolean }): unknown
  createScope(): Scope
  viewFor(consumer: Registration | undefined): Scope
  /** For its unit: the disposers are about to run, so builds under way are no longer wanted. */
  onClosing(): void
  /** For its unit: the disposers have run. */
  onClosed(): void
}
