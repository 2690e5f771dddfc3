/** Where the compiler has been told nothing, it must not stand in the way. */
// biome-ignore lint/suspicious/noExplicitAny: `unknown` would reject unannotated code
export type Unchecked = any

export type IsUnchecked<Type> = 0 extends 1 & Type ? true : false

// Indexing sheds this alias, which a user's declaration file couldn't import.
export type LifetimeName = ['SINGLETON' | 'SCOPED' | 'TRANSIENT'][0]

/** How a scope's work ended, as told to a disposer. */
export interface Outcome {
  /** The work and every commit hook succeeded. */
  readonly ok: boolean
  /** This instance's own commit hook succeeded. */
  readonly committed: boolean
  readonly aborted: boolean
  readonly error?: unknown
}

export type Factory<Value = unknown> = (...params: Unchecked[]) => Value

export type Constructor<Instance = unknown> = new (...params: Unchecked[]) => Instance

/** As `NoInfer`, which TypeScript 5.0 lacks, and leaves no trace in the resulting type. */
export type NoInference<Type> = [Type][Type extends unknown ? 0 : 0]

// Written in place, `[Some<Large>] extends [never]` makes the compiler walk all of `Large`.
export type IsNever<Type> = [Type] extends [never] ? true : false
