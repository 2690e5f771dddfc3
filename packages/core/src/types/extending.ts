// The container type that a registering call returns.
//
// A container's `Mode` is one of:
// - unknown: no entries yet. A root with a declared registry, or an empty one
// - 'inferred': a root whose cradle is worked out from its entries
// - 'declared': a root with a declared registry, and entries
// - 'scope': a scope, which adds to the cradle that it inherited
// - any: the checks are off
//
// These types branch on `Mode` wherever they can. A test on `Cradle` or `Wiring` makes the compiler
// walk every registration, which in a chain of calls takes quadratic time.
import type { IsUnchecked, Unchecked } from './basics.js'
import type { AnyContainer, Container } from './container.js'
import type { EntriesIn, Entry, KeysOf, NewEntry } from './entries.js'
import type { Exact, ValueAt } from './keys.js'
import type { Tidy } from './tidy.js'
import type { CradleOf } from './values.js'

export type ModeOf<Cradle, Mode> =
  IsUnchecked<Mode> extends true
    ? 'unchecked'
    : unknown extends Mode
      ? IsUnchecked<Cradle> extends true
        ? 'unchecked'
        : unknown extends Cradle
          ? 'inferred'
          : 'declared'
      : Mode

/** The container after some entries are added. */
export type Extended<Cradle, Wiring, Mode, Added> = [KeysOf<Added>] extends [never]
  ? Unchanged<Cradle, Wiring, Mode>
  : Rebuilt<Cradle, EntriesIn<Wiring, Mode>, ModeOf<Cradle, Mode>, Added>

type Unchanged<Cradle, Wiring, Mode> = unknown extends Mode
  ? Container<Cradle, Wiring, Mode>
  : Tidy<Cradle, Wiring, Mode>

/** A new scope of a container, with some entries of its own. */
export type ScopeOf<Cradle, Wiring, Mode, Added = never> =
  ModeOf<Cradle, Mode> extends 'unchecked'
    ? AnyContainer
    : Extended<Cradle, EntriesIn<Wiring, Mode>, 'scope', Added>

type Rebuilt<Cradle, Old, Mode, Added> = Mode extends 'inferred'
  ? Inferred<Merged<Cradle, Old, Added, Extract<Exact<KeysOf<Added>>, KeysOf<Old>>>>
  : Mode extends 'declared'
    ? Tidy<Cradle, Replacing<Old, Adopted<Added, Cradle>>, 'declared'>
    : Mode extends 'scope'
      ? Scope<Cradle, Added, Replacing<Old, Adopted<Added, Cradle, 'TENANT'>>>
      : AnyContainer

type Inferred<Entries> = Tidy<CradleOf<Entries>, Entries, 'inferred'>

type Scope<Cradle, Added, Entries> = Tidy<
  Inherited<Cradle> & Additions<Unknown<Added, Cradle>, Entries>,
  Entries,
  'scope'
>

// A root without types may have been filled by calls that weren't chained.
type Inherited<Cradle> = unknown extends Cradle ? Record<string | symbol, Unchecked> : Cradle

type Additions<Added, All> = [Added] extends [never] ? unknown : CradleOf<Added, All>

type Unknown<E, Cradle> = E extends Entry
  ? unknown extends ValueAt<Cradle, E['key'], unknown>
    ? E
    : never
  : never

type Merged<Cradle, Old, Added, SharedKeys> = [SharedKeys] extends [never]
  ? Old | Added
  : Replacing<Old, Adopted<Added, Cradle>>

type Replacing<Old, Added, K = Extract<Replaced<Added>, KeysOf<Old>>> = [K] extends [never]
  ? Old | Added
  : Exclude<Old, { key: K }> | Added

type Replaced<E> = E extends { role: 'single' } ? Exact<KeysOf<E>> : never

// A key that is registered again keeps its type, however narrow the stand-in is.
export type Adopted<E, Cradle, Singleton = 'SINGLETON'> = E extends Entry
  ? NewEntry<
      E['key'],
      E['role'] extends 'single' ? Kept<ValueAt<Cradle, E['key']>, E['value']> : E['value'],
      Renamed<E['lifetime'], Singleton>,
      E['traits'],
      E['role']
    >
  : never

export type Kept<Old, New> = unknown extends Old ? New : Old

type Renamed<Life, Singleton> = Life extends 'SINGLETON' ? Singleton : Life
