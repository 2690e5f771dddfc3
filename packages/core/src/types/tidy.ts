// Lets an editor show a container as `Container<{ db: Db }>`, without the compiler's record of it.
//
// An editor prints an alias by its name and arguments. A declaration file can't import the alias
// below, and spells out all three types instead, so that a published container keeps its checks.
// biome-ignore-all lint/suspicious/noTsIgnore: the directives must outlive the build, in any compiler
import type { Container as Full } from './container.js'
import type { KeysOf } from './entries.js'
import type { Exact, NamesIn, ValueAt } from './keys.js'

/** The same type as `Container<Cradle, Entries, Mode>`. */
export type Tidy<Cradle, Entries, Mode> = Mode extends 'inferred'
  ? Container<Carrying<ExactKeys<KeysOf<Entries>>, Cradle, [Cradle, Entries, Mode]>>
  : Container<Carrying<NamesIn<Cradle>, Cradle, [Cradle, Entries, Mode]>>

type ExactKeys<Keys> = [Keys] extends [string] ? Keys : Exact<Keys>

// Indexing here, and the condition below, shed the aliases' names.
type Members<Keys extends PropertyKey, Cradle> = [{ [K in Keys]: ValueAt<Cradle, K> }][0]

// A key that is an object makes no member, so it is never printed, but `keyof` gives it back.
/** @ts-ignore */
type Carrying<K, Cradle, P> = P extends unknown ? Members<K | Record<P, never>, Cradle> : never

// Only `keyof` is used, since `infer`, or indexing an intersection, would make the compiler walk
// every registration at every call.
type PartsOf<Shown> = Shown extends unknown ? keyof ObjectKey<Shown> : never

type ObjectKey<Shown> = Shown extends unknown ? keyof Shown & object : never

/** @ts-ignore */
type Container<Shown> = Full<PartsOf<Shown>[0], PartsOf<Shown>[1], PartsOf<Shown>[2]>
