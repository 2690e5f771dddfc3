// The compiler's record of a container is a flat union with one entry for each registration.
// A union grows without nesting, so no chain of calls meets the depth limit. Entries are built
// from anonymous types, which a user's declaration file can spell out without importing them.
// biome-ignore-all lint/suspicious/noTsIgnore: the directive must outlive the build, in any compiler
import type { Constructor, Factory, LifetimeName, Unchecked } from './basics.js'
import type { Exact } from './keys.js'
import type { Resolver } from './resolvers.js'

export interface Entry {
  /** A key, or `[string]` or `[symbol]` for keys that the compiler couldn't tell apart. */
  key: unknown
  value: unknown
  /** `TENANT` is a singleton registered on a scope. A wrapper has none of its own. */
  lifetime: LifetimeName | 'TENANT'
  traits: unknown
  role: 'single' | 'item' | 'wrapper'
}

export type NewEntry<K, Value, Life, Traits, Role = 'single'> = K extends unknown
  ? { key: Tracked<K>; value: Value; lifetime: Life; traits: Traits; role: Role }
  : never

type Tracked<K> = string extends K ? [string] : symbol extends K ? [symbol] : K

/** A container type that was written by hand has no mode, and no entries. */
export type EntriesIn<Wiring, Mode> = unknown extends Mode ? never : Wiring

// To prove that `key` is there, the compiler would have to visit every entry at every call.
/** @ts-ignore */
export type KeysOf<Entries> = Entries['key']

/** Stands for registrations that the compiler hasn't seen: with it, no key counts as missing. */
export type UnseenEntries = NewEntry<string | symbol, Unchecked, LifetimeName, never>

export type ResolverEntry<K, Source, Role = 'single'> = Source extends Resolver
  ? unknown extends Source['~types']
    ? NewEntry<K, ReturnType<Source['resolve']>, LifetimeIn<Source>, never, Role>
    : TypedEntry<K, Source['~types'] & {}, Role>
  : never

type TypedEntry<K, Types extends Resolver['~types'] & {}, Role> = NewEntry<
  K,
  Types['value'],
  Types['lifetime'],
  Types['traits'],
  Role
>

type LifetimeIn<Source, Otherwise = LifetimeName> = Source extends {
  lifetime: infer Life extends LifetimeName
}
  ? Life
  : Otherwise

export type ResolverEntries<Resolvers, K extends keyof Resolvers = keyof Resolvers> = K extends
  | string
  | symbol
  ? ResolverEntry<K, Resolvers[K]>
  : never

export type ValueEntries<Values, K extends keyof Values = keyof Values> = K extends string | symbol
  ? NewEntry<K, Values[K], 'SINGLETON', never>
  : never

/** For `registerClass` and `registerFunction`, where a target may come as `[Target, lifetime]`. */
export type TargetEntries<Targets, Life, K extends keyof Targets = keyof Targets> = K extends
  | string
  | symbol
  ? Targets[K] extends readonly [infer Target, infer Own]
    ? TargetEntry<K, Target, Own extends string ? Own : LifetimeIn<Own, Life>>
    : TargetEntry<K, Targets[K], Life>
  : never

export type TargetEntry<K, Target, Life> = Target extends Constructor | Factory
  ? Target extends
      | (new (
          ...params: infer Params
        ) => infer Value)
      | ((...params: infer Params) => infer Value)
    ? NewEntry<K, Value, Life, { params: Params }>
    : never
  : never

/** The entries under each exact key. */
export type EntriesByKey<Entries extends Entry> = { [E in Entries as Exact<E['key']>]: E }
