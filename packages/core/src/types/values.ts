// Works out the cradle's members from entries.
import type { IsUnchecked, Unchecked } from './basics.js'
import type { Entry, KeysOf } from './entries.js'
import type { ValueAt } from './keys.js'

/** The cradle that some entries add up to. Its members are worked out only when they are read. */
export type CradleOf<Entries, All = Entries> =
  HasSymbols<KeysOf<Entries>> extends true
    ? InferredCradle<Entries, All>
    : { readonly [E in Entries as CradleKey<E>]: ValueOf<E, All> }

/**
 * A cradle with symbol keys. It is exported only because declaration files can't spell such a type
 * out, and have to refer to it by name.
 */
export type InferredCradle<Entries, All> = {
  readonly [E in Entries as CradleKey<E>]: ValueOf<E, All>
}

type HasSymbols<Keys> = [Keys] extends [string | object] ? false : true

type CradleKey<E> = E extends { role: 'wrapper' }
  ? never
  : KeysOf<E> extends [infer Wide extends string | symbol]
    ? Wide
    : Exclude<KeysOf<E>, object> & (string | symbol)

// Entries that share a key arrive here as one union, which is how a list gets its item type.
type ValueOf<E, All, Seen = never> = [E] extends [{ role: 'item' }]
  ? OwnValue<E, All, Seen>[]
  : [KeysOf<E>] extends [object]
    ? Unchecked
    : OwnValue<E, All, Seen>

type OwnValue<E, All, Seen> = E extends Entry
  ? IsUnchecked<E['value']> extends true
    ? [Extract<E['traits'], { alias: unknown }>] extends [never]
      ? Unchecked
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
