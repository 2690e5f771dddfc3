// Finds singletons that would keep something of one scope's, directly or through transients.
import type { IsNever } from './basics.js'
import type { Field, NeededKeys } from './dependencies.js'
import type { EntriesByKey, Entry, KeysOf } from './entries.js'
import type { NamesIn } from './keys.js'
import type { Quoted, Sentence } from './messages.js'

/** `Holder` is the lifetime under scrutiny: `SINGLETON` on the root, `TENANT` on a scope. */
export type Captures<Entries extends Entry, Holder> = CapturesIn<
  Holders<Entries, EntriesByKey<Entries>, Holder>,
  {
    named: EntriesByKey<Entries>
    typed: Extract<Entries, { key: object }>
    allowed: Holder extends 'TENANT' ? { input: true } : never
  }
>

interface Graph {
  named: unknown
  /** The entries under tokens and classes. */
  typed: unknown
  /** The trait that excuses a scoped entry. */
  allowed: unknown
}

type Holders<E, Named, Holder> = E extends Entry
  ? Is<
      E['role'] extends 'wrapper' ? WrappedLifetime<Named, E['key']> : E['lifetime'],
      Holder
    > extends true
    ? E
    : never
  : never

type WrappedLifetime<Named, K> = K extends NamesIn<Named> ? Field<Named[K], 'lifetime'> : never

type Is<Life, Expected> = [Life] extends [never] ? false : [Life] extends [Expected] ? true : false

// One search from all holders at once clears a sound graph in linear time. Only a faulty one is
// searched again, holder by holder, for the names.
type CapturesIn<Held, G extends Graph> =
  IsNever<Reached<NeededKeys<Held>, G>> extends true
    ? never
    : Held extends Entry
      ? Described<Held['key'], NeededKeys<Held>, G>
      : never

/** The entries that belong to a scope, among those at these keys and behind their transients. */
type Reached<Frontier, G extends Graph, Seen = never, Found = never> = [Frontier] extends [never]
  ? Found
  : Reached<
      Exclude<NeededKeys<Passable<EntriesAt<Frontier, G>>>, Seen | Frontier>,
      G,
      Seen | Frontier,
      Found | Scoped<EntriesAt<Frontier, G>, G['allowed']>
    >

type EntriesAt<K, G extends Graph> = K extends object
  ? Sole<Extract<G['typed'], { key: K }>>
  : K extends NamesIn<G['named']>
    ? G['named'][K]
    : never

// Tokens of one type look alike, so which is meant is known only if there is just one.
type Sole<Entries, All = Entries> = Entries extends { role: 'item' }
  ? Entries
  : [All] extends [Entries]
    ? Entries
    : never

// Transients. Wrappers and entries of unknown lifetime too: whichever they have,
// what they reach is captured.
type Passable<E> = E extends Entry
  ? 'TRANSIENT' extends E['lifetime']
    ? E
    : E['role'] extends 'wrapper'
      ? E
      : never
  : never

type Scoped<E, Allowed> = E extends Entry
  ? Is<E['lifetime'], 'SCOPED'> extends true
    ? IsNever<Extract<E['traits'], Allowed>> extends true
      ? E
      : never
    : IsNever<Extract<E['traits'], { commits: true }>> extends true
      ? never
      : E
  : never

type Described<Owner, K, G extends Graph> = K extends unknown
  ? Capture<Owner, K, Reached<K, G>>
  : never

type Capture<Owner, K, Found> = Found extends Entry
  ? Sentence<
      [
        'singleton',
        Quoted<Owner>,
        'needs',
        Quoted<K>,
        ...(KeysOf<Found> extends K
          ? ['but it']
          : ['which needs', Quoted<Found['key']>, 'but that']),
        Found['lifetime'] extends 'SCOPED' ? 'is scoped' : 'has a commit hook',
      ]
    >
  : never
