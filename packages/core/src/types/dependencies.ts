// Reads what an entry needs out of its resolver's traits.
import type { Entry, KeysOf } from './entries.js'
import type { ClassKey, Exact } from './keys.js'

export interface Dependency {
  key: unknown
  /** The type that the consumer expects. */
  type: unknown
  optional: boolean
}

/** Everything that an entry takes from the container. Its locals are not among it. */
export type DependenciesOf<E extends Entry> = unknown extends E['traits']
  ? never
  : Adjusted<Declared<E['traits'], E>, keyof LocalsOf<E>, Field<E['traits'], 'optional'>>

/** The keys of those dependencies, with a short cut for an entry that only destructures. */
export type NeededKeys<E> = E extends Entry
  ? E['traits'] extends { params: unknown[] }
    ? KeysRead<E['traits']['params'][0] & {}, E['key']>
    : KeysOf<DependenciesOf<E>>
  : never

/** Everything that an entry asks for, from the container or from its locals. */
export type Declared<Trait, E extends Entry> = Trait extends { params: infer Params }
  ? [Field<E['traits'], 'args'>] extends [never]
    ? Destructured<FirstOf<Params>, E['key']>
    : Positional<Field<E['traits'], 'args'>, Params>
  : Trait extends { reads: infer Shape }
    ? Destructured<Shape, E['key']>
    : Trait extends { needs: infer K } | { optional: infer K }
      ? Named<K, unknown>
      : Trait extends { alias: infer K }
        ? Named<K, E['value']>
        : never

export type Field<Traits, Name extends string> =
  Traits extends Record<Name, infer Type> ? Type : never

/** The locals of every `.inject` call, as one object. */
export type LocalsOf<E extends Entry> =
  Consumers<Field<E['traits'], 'locals'>> extends (locals: infer Locals) => void ? Locals : never

type Consumers<Each> = Each extends unknown ? (each: Each) => void : never

type FirstOf<Params> = Params extends readonly [] ? unknown : NonNullable<Params[0 & keyof Params]>

// An annotation that lists the service itself is the whole app's cradle, shared by every service:
// it doesn't say which keys this one reads.
type KeysRead<Shape, Self> = Self extends keyof Shape
  ? never
  : Shape extends Whole
    ? never
    : Exact<keyof Shape>

type Destructured<Shape, Self> = Properties<Shape, keyof Shape & KeysRead<Shape, Self>>

type Properties<Shape, K extends keyof Shape> = K extends unknown
  ? {
      key: K
      type: Shape[K]
      optional: Record<never, never> extends Pick<Shape, K> ? true : false
    }
  : never

type Positional<Keys, Params, Index = keyof Keys> = Index extends `${infer Position extends number}`
  ? Named<
      Keys[Index & keyof Keys],
      Index extends keyof Params
        ? Params[Index]
        : number extends Params['length' & keyof Params]
          ? Params[Position & keyof Params]
          : unknown
    >
  : never

// A key known only as "some string" or "some class" can't be looked for.
type Named<K, Type> = K extends object | Exact<K>
  ? ClassKey extends K
    ? never
    : { key: K; type: Type; optional: false }
  : never

type Adjusted<Need, Local, Optional> = Need extends Dependency
  ? Need['key'] extends Local
    ? never
    : Need['key'] extends Optional
      ? { key: Need['key']; type: Need['type']; optional: true }
      : Need
  : never

/** Parameter types that can't be a cradle, whose members are therefore not keys. */
type Whole = string | number | boolean | bigint | symbol | Iterable<unknown> | CallableFunction

/** Whether a target takes its dependencies by position, and `.args` doesn't say which. */
export type LacksArgs<Traits> = [Field<Traits, 'args'>] extends [never]
  ? Traits extends { params: readonly [unknown, unknown, ...unknown[]] }
    ? true
    : Traits extends { params: infer Params }
      ? IsWhole<FirstOf<Params>>
      : never
  : never

type IsWhole<First> = unknown extends First
  ? false
  : [First] extends [never]
    ? false
    : [First] extends [Whole]
      ? true
      : false
