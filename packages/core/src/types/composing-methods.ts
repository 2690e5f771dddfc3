import type { Admitted, Compatible, Expected, ExpectedItem, Supplied } from './accepting.js'
import type { IsUnchecked, NoInference, Unchecked } from './basics.js'
import type { Container } from './container.js'
import type {
  EntriesIn,
  NewEntry,
  ResolverEntries,
  ResolverEntry,
  UnseenEntries,
  ValueEntries,
} from './entries.js'
import type { Extended, ScopeOf } from './extending.js'
import type { Key, KnownKey, ValueAt } from './keys.js'
import type { AnyResolvers, Resolver } from './resolvers.js'
import type { JobOptions } from './transactions.js'

export interface ComposingMethods {
  /** Adds an item to the list under a key, or starts that list. */
  append<
    Cradle,
    Wiring,
    Mode,
    K extends Key,
    Source extends Resolver<ExpectedItem<Cradle, Wiring, Mode, K>>,
  >(
    this: Container<Cradle, Wiring, Mode>,
    key: K,
    resolver: Source & Admitted<Cradle, Mode, ResolverEntry<K, Source, 'item'>>,
  ): Extended<Cradle, Wiring, Mode, ResolverEntry<K, Source, 'item'>>

  /** Wraps a registration's value, keeping its lifetime. */
  decorate<Cradle, Wiring, Mode, K extends KnownKey<Cradle>, Dependencies = Unchecked>(
    this: Container<Cradle, Wiring, Mode>,
    key: K,
    wrap: (
      inner: NoInference<ValueAt<Cradle, K>>,
      cradle: Dependencies,
    ) => NoInference<ValueAt<Cradle, K>>,
  ): Extended<Cradle, Wiring, Mode, NewEntry<K, never, never, { reads: Dependencies }, 'wrapper'>>

  /** Calls `module(container)`, and keeps the types of the container that it returns. */
  use<Cradle, Wiring, Mode, Result>(
    this: Container<Cradle, Wiring, Mode>,
    module: ((container: NoInference<Container<Cradle, Wiring, Mode>>) => Result) &
      NoInference<
        Compatible<Cradle, Wiring, Mode, ModuleEntries<Result>> &
          Admitted<Cradle, Mode, ModuleEntries<Result>>
      >,
  ): Extended<Cradle, Wiring, Mode, ModuleEntries<Result>>

  /** Makes an independent root with the same registrations and no instances, for tests. */
  fork<Self>(this: Self): Self
  fork<
    Cradle,
    Wiring,
    Mode,
    Map extends { [K in keyof Map]: Resolver<Expected<Cradle, Wiring, Mode, K>> } = AnyResolvers,
  >(
    this: Container<Cradle, Wiring, Mode>,
    overrides: Map & Admitted<Cradle, Mode, ResolverEntries<Map>>,
  ): Extended<Cradle, Wiring, Mode, ResolverEntries<Map> | Unchained<Mode>>

  /** Runs `callback` once this scope has committed, and never otherwise. */
  afterCommit<Self>(this: Self, callback: (scope: Self) => unknown): void

  /** Runs work in a scope of its own, which commits if the work succeeds, and is then disposed. */
  withScope<Cradle, Wiring, Mode, Map extends object, Result>(
    this: Container<Cradle, Wiring, Mode>,
    inputs: Supplied<Cradle, Wiring, Mode, Map>,
    work: (scope: NoInference<ScopeOf<Cradle, Wiring, Mode, ValueEntries<Map>>>) => Result,
    options?: JobOptions,
  ): Promise<Awaited<Result>>
}

type ModuleEntries<Result> =
  Result extends Container<unknown, infer Wiring, infer Mode>
    ? IsUnchecked<Mode> extends true
      ? UnseenEntries
      : EntriesIn<Wiring, Mode>
    : never

// A container without entries that is worth forking was filled by calls that weren't chained.
type Unchained<Mode> = unknown extends Mode ? UnseenEntries : never
