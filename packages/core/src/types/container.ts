// biome-ignore-all lint/suspicious/noTsIgnore: a later compiler may well accept these lines
import type { IsNever, Unchecked } from './basics.js'
import type { ComposingMethods } from './composing-methods.js'
import type { ScopeOf } from './extending.js'
import type { Key } from './keys.js'
import type { WiringError } from './messages.js'
import type { Problems } from './problems.js'
import type { RegisteringMethods } from './registering-methods.js'
import type { Resolver } from './resolvers.js'
import type { ResolvingMethods } from './resolving-methods.js'

// What `await using` needs. The lib that has these, `esnext.disposable`, is not in TypeScript 5.0.
declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol
    readonly asyncDispose: unique symbol
  }
  interface Disposable {
    [Symbol.dispose](): void
  }
  interface AsyncDisposable {
    [Symbol.asyncDispose](): PromiseLike<void>
  }
}

export interface ValidationReport {
  /** The registrations whose dependencies can't be known before they run. */
  unchecked: Key[]
}

/** Any container or scope, with the compiler's checks off. */
export type AnyContainer = Container<Unchecked, Unchecked, Unchecked>

/**
 * Holds registrations and hands out their values. Write `Container<Cradle>` for one that has at
 * least those keys, or plain `Container` for a module's parameter. Leave the rest to inference.
 */
export interface Container<
  // With these, containers are compared by their three types, and never member by member. The
  // compiler can't confirm them through conditional types. Doc comments survive in the build.
  /** @ts-ignore */
  out Cradle = unknown,
  /** @ts-ignore */
  out Wiring = unknown,
  /** @ts-ignore */
  out Mode = unknown,
> extends RegisteringMethods,
    ComposingMethods,
    ResolvingMethods {
  // Generic methods are inherited, and learn the container's types from `this`. Declared here,
  // each call would make the compiler walk every registration again.

  // Makes the compiler's attempt to confirm the annotations fail at once, not after 20 seconds.
  /** Never present. */
  readonly '~variance'?: (cradle: Cradle, wiring: Wiring, mode: Mode) => void

  /** An object that resolves a key when that property is read. */
  readonly cradle: unknown extends Cradle ? Unchecked : Cradle
  /** The resolvers under string and symbol keys, inherited ones too. */
  readonly registrations: Readonly<Record<string | symbol, Resolver>>
  /** Aborts when the scope's client leaves, or when the root is disposed. */
  readonly signal: AbortSignal

  /** Wraps every build, for timing or tracing. The last one added is outermost. */
  intercept(interceptor: (key: Key, next: () => unknown) => unknown): this

  /** Makes a child container, which you dispose. */
  createScope(): ScopeOf<Cradle, Wiring, Mode>
  /** Runs this scope's pending commit hooks now. */
  commit(): Promise<void>
  /** Vetoes this scope's commit. */
  rollback(): void
  /** Keeps this scope open until some background work settles. */
  waitUntil(work: PromiseLike<unknown>): void
  /** Resolves when no request or job is open below this container. */
  idle(): Promise<void>

  /** Pushes a snapshot of the root. */
  save(): this
  /** Goes back to the last snapshot, disposing what that drops. */
  restore(): Promise<void>
  /** Drops every registration, and disposes every instance. */
  clear(): Promise<void>

  /** Checks the wiring without building anything. Doesn't compile while the wiring is wrong. */
  validate: IfSound<Cradle, Wiring, Mode, () => ValidationReport>
  /** Checks the wiring, then builds every singleton. Doesn't compile while the wiring is wrong. */
  start: IfSound<Cradle, Wiring, Mode, () => Promise<ValidationReport>>

  /** Closes what this container built. The root first waits for open scopes, 10 s by default. */
  dispose(options?: { timeoutMs?: number | undefined }): Promise<void>
  [Symbol.asyncDispose](): Promise<void>
}

// A property rather than a method with a `this` type: the compiler then prints the problems
// first, instead of after the container's whole type.
type IfSound<Cradle, Wiring, Mode, Method> = unknown extends Mode
  ? Method
  : IsNever<Problems<Cradle, Wiring, Mode>> extends true
    ? Method
    : WiringError<Problems<Cradle, Wiring, Mode>>
