/** Where the compiler has been told nothing, it must not stand in the way. */
// biome-ignore lint/suspicious/noExplicitAny: `unknown` would reject unannotated code
export type Unchecked = any

export type IsUnchecked<Type> = 0 extends 1 & Type ? true : false

export type LifetimeName = 'SINGLETON' | 'SCOPED' | 'TRANSIENT'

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

/** Copies an object type, so that messages and declaration files show members, not our aliases. */
export type Plain<Shape> = Shape extends unknown ? { [Name in keyof Shape]: Shape[Name] } : never
