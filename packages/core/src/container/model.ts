// The records that the rest of this folder works on. They refer to each other, so they share a file.
import type { Lifetime } from '../resolvers/lifetime.js'
import type { Committer, Definition, Disposer } from '../resolvers/resolver.js'
import type { Key } from '../types/index.js'
import type { CradleLayout } from './cradle.js'

export type Interceptor = (key: Key, next: () => unknown) => unknown

/** A definition under a key in one container. */
export class Registration {
  readonly lifetime: Lifetime
  readonly isValue: boolean
  /** Whether `value` holds a singleton's instance. */
  built = false
  /** Set once any scope registers this key, after which reads look at the scopes first. */
  shadowed = false
  /** The registration that this one hides, in the root. */
  hides: Registration | undefined = undefined
  /** The id of the scope that is building this right now, or 0. */
  buildingIn = 0
  /** Where scopes cache it. Numbered on first use, so a route's services lie side by side. */
  slot = -2
  hasGetter = false
  /** False once an instance has shown that there is nothing to commit or dispose. */
  hooked = true
  plan: Plan | undefined = undefined
  /** The next registration of the same scope. */
  next: Registration | undefined = undefined

  constructor(
    readonly key: Key,
    readonly owner: Scope,
    readonly definition: Definition,
    public value: unknown,
    /** A list's items, or what a decorator wraps. */
    readonly parts?: readonly Registration[],
  ) {
    this.lifetime = definition.lifetime
    this.isValue = definition.kind === 'value'
  }
}

/** An instance to commit or dispose. The list runs from the newest to the oldest. */
export interface Hook {
  readonly value: unknown
  readonly dispose: Disposer | undefined
  /** Cleared when it has been called. */
  commit: Committer | undefined
  committed: boolean
  readonly next: Hook | undefined
}

/** Records that a cached instance was built from a value, so the value can't be swapped. */
export interface Pin {
  readonly key: Key
  readonly consumer: Registration
  next: Pin | undefined
}

/** An async build of a cached registration, shared by all who ask while it runs. */
export interface Attempt {
  readonly registration: Registration
  promise: Promise<void> | undefined
  /** The attempts that it has waited for. Undefined unless it is running. */
  awaits: Attempt[] | undefined
  readonly next: Attempt | undefined
}

/** What must be awaited before a registration can be built. */
export interface Plan {
  readonly version: number
  /** It needs a step of its own: it is async, or must be handed an async transient. */
  readonly awaited: boolean
  readonly waits: readonly Wait[]
}

export interface Wait {
  readonly registration: Registration
  /** From the planned registration down to the consumer of this one. */
  readonly trail: readonly Registration[]
}

/** Ends a scope on its user's behalf: a request or a job. */
export interface Manager {
  readonly scope: Scope
  older: Manager | undefined
  newer: Manager | undefined
  hold(): void
  release(): void
  /** Takes a failure that has no caller left to reject. */
  report(error: unknown): void
  /** An instance with a commit hook was built. */
  commitHookAdded(): void
  /** Shutdown has run out of time. Resolves once the scope is closed. */
  cut(): Promise<void>
}

/** What a root shares with all its scopes. */
export interface Registry {
  readonly cradles: CradleLayout<Scope>
  readonly registrations: Map<Key, Registration>
  /** The newest open managed scope. A list, since a Set rehashes as requests come and go. */
  managed: Manager | undefined
  /** Changes with the root's registrations and when singletons are dropped: plans then expire. */
  version: number
  hasAsync: boolean
  intercepted: boolean
  /** Some scope has registered a key that the root didn't have. */
  hasUndeclared: boolean
  /** Set by the ambient scope: runs a singleton's build outside whichever request asked first. */
  detach?: <T>(build: () => T) => T
}

/** State that most scopes never need, made on first use. */
export class Extras {
  /** Singletons in the order built. */
  singletons: Registration[] | undefined = undefined
  /** Counts `restore()`, `clear()` and failed `start()` calls. */
  rewinds = 0
  interceptors: readonly Interceptor[] | undefined = undefined
  controller: AbortController | undefined = undefined
  signalled = false
  /** Counts `waitUntil` promises and open managed scopes below this one. */
  holds = 0
  /** Tells a waiting `dispose()` to look again or, with `force`, to wait no longer. */
  stopWaiting: ((force: boolean) => void) | undefined = undefined
  committing: Promise<void> | undefined = undefined
  commitFailure: { error: unknown } | undefined = undefined
  failure: { error: unknown } | undefined = undefined
  succeeded = false
  vetoed = false
  aborted = false
  closing: Promise<void> | undefined = undefined
}

export const OPEN = 0
export const DRAINING = 1
export const CLOSING = 2
export const CLOSED = 3

export const NO_SLOTS: unknown[] = [0, null]

let lastId = 0

/**
 * A container's state. A *view* is a scope that stands for another, its `host`, on behalf of one
 * `consumer`: a cradle that a singleton keeps is a view's, so it never reaches a request's data.
 */
export abstract class Scope {
  readonly host: Scope
  readonly id: number
  readonly cradle: object
  phase = OPEN
  /** False for the root, a view and a closed scope, so a cache miss needs one check. */
  buildsScoped: boolean
  slots = NO_SLOTS
  freeSlots = 0
  /** A scope's own registrations: a list while they are few, then `index`. */
  locals: Registration | undefined = undefined
  index: Map<Key, Registration> | undefined = undefined
  pins: Pin | undefined = undefined
  hooks: Hook | undefined = undefined
  attempts: Attempt | undefined = undefined
  manager: Manager | undefined = undefined
  extras: Extras | undefined = undefined

  constructor(
    readonly registry: Registry,
    readonly parent: Scope | undefined,
    host?: Scope,
    readonly consumer?: Registration,
  ) {
    this.host = host ?? this
    // Wraps while still a small integer: ids need only differ among builds running right now.
    lastId = (lastId & 0xfffffff) + 1
    this.id = host ? host.id : lastId
    this.cradle = new registry.cradles.Cradle(this)
    this.buildsScoped = parent !== undefined && host === undefined
  }

  abstract resolve(key: Key, options?: { allowUnregistered?: boolean }): unknown
  abstract createScope(): Scope
  abstract viewFor(consumer: Registration): Scope
  abstract get signal(): AbortSignal
}

export function extrasOf(scope: Scope): Extras {
  scope.extras ??= new Extras()
  return scope.extras
}
