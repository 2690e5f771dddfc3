// What a registering call accepts.
import type { Entry, KeysOf } from './entries.js'
import type { Adopted, Kept, ModeOf } from './extending.js'
import type { Exact, NamesIn, ValueAt } from './keys.js'
import type { Mismatch, Quoted, Refusal, Sentence } from './messages.js'
import type { EntryProblems, Fits } from './problems.js'

/** What a value under this key must be. */
export type Expected<Cradle, Wiring, Mode, K> =
  true extends MayKnow<Wiring, Mode, K> ? Kept<ValueAt<Cradle, K>, unknown> : unknown

// Asking the entries first spares the compiler from working out the cradle at every call.
type MayKnow<Wiring, Mode, K> = Mode extends 'inferred'
  ? K extends object
    ? true
    : K extends KeysOf<Wiring>
      ? true
      : false
  : true

/** A map of plain values, in which known keys have their registered types. */
export type Supplied<Cradle, Wiring, Mode, Map> = {
  [K in keyof Map]: Kept<Expected<Cradle, Wiring, Mode, K>, Map[K]>
}

/** What may be appended under this key. An inferred list widens to take any item. */
export type ExpectedItem<
  Cradle,
  Wiring,
  Mode,
  K,
  List = Expected<Cradle, Wiring, Mode, K>,
> = unknown extends List
  ? unknown
  : List extends readonly (infer Item)[]
    ? [Mode, K] extends ['inferred', Exact<K>]
      ? unknown
      : Item
    : never

/** Refuses entries that a declared registry has no place for. */
export type Admitted<Cradle, Mode, Added> =
  ModeOf<Cradle, Mode> extends 'declared'
    ? Refusal<RegistryProblems<Adopted<Added, Cradle>, Cradle, NamesIn<Cradle> | object>>
    : unknown

type RegistryProblems<E, Registry, Keys> = E extends Entry
  ? E['key'] extends Keys
    ? EntryProblems<E, Registry, Keys, 'is not in the registry'>
    : Sentence<[Quoted<E['key']>, 'is not in the registry']>
  : never

/** Refuses a module that gives a known key another type. */
export type Compatible<Cradle, Wiring, Mode, Added> = Refusal<Retyped<Added, Cradle, Wiring, Mode>>

type Retyped<E, Cradle, Wiring, Mode> = E extends Entry
  ? E['role'] extends 'single'
    ? Fits<E['value'], Expected<Cradle, Wiring, Mode, E['key']>> extends true
      ? never
      : Mismatch<
          [Quoted<E['key']>, 'must keep its type'],
          Expected<Cradle, Wiring, Mode, E['key']>,
          E['value']
        >
    : never
  : never
