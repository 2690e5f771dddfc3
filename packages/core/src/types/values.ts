// Works out the cradle's members from entries.
import type { IsNever, Unchecked } from './basics.js'
import type { Entry, KeysOf } from './entries.js'
import type { Exact, ValueAt } from './keys.js'

/** The cradle that some entries add up to. Its members are worked out only when they are read. */
export type CradleOf<Entries, All = Entries> =
  KeysOf<Entries> extends string | object
    ? { readonly [E in Entries as CradleKey<E>]: ValueOf<E, All> }
    : InferredCradle<Entries, All>

/**
 * A cradle with symbol keys. It is exported only because declaration files can't spell such a type
 * out, and have to refer to it by name.
 */
export type InferredCradle<Entries, All> = {
  readonly [E in Entries as CradleKey<E>]: ValueOf<E, All>
}

type CradleKey<E> = E extends Entry
  ? E['role'] extends 'wrapper'
    ? never
    : PropertyFor<E['key']>
  : never

type PropertyFor<K> = K extends string
  ? K
  : K extends [infer Wide extends string | symbol]
    ? Wide
    : Exact<K>

// Entries that share a key arrive here as one union, which is how a list gets its item type.
type ValueOf<E, All, Seen = never> =
  KeysOf<E> extends object
    ? Unchecked
    : RoleOf<E> extends 'item'
      ? OwnValue<E, All, Seen>[]
      : OwnValue<E, All, Seen>

type RoleOf<E> = E extends Entry ? E['role'] : never

type OwnValue<E, All, Seen> = E extends Entry
  ? unknown extends E['value']
    ? IsNever<Extract<E['traits'], { alias: unknown }>> extends true
      ? E['value']
      : AliasedValue<E['traits'], All, Seen>
    : E['value']
  : never

type AliasedValue<Trait, All, Seen> = Trait extends { alias: infer K }
  ? K extends object | Seen
    ? ValueAt<unknown, K>
    : [Extract<All, { key: K; role: 'single' | 'item' }>] extends [never]
      ? Unchecked
      : ValueOf<Extract<All, { key: K; role: 'single' | 'item' }>, All, Seen | K>
  : never
