import type { Unchecked } from './basics.js'

/** A symbol that knows the type of its value. Made by `createToken`. */
export type Token<Value = unknown> = symbol & { readonly '~value': Value }

/** A string, a symbol, a token or a class. */
export type Key = string | symbol | (abstract new (...params: never) => unknown)

export type ClassKey<Instance = unknown> = abstract new (...params: never) => Instance

/** The keys that carry their value's type with them. */
type TypedKey = Token | ClassKey

/** Keeps literal strings and unique symbols; drops tokens, classes, `string` and `symbol`. */
export type Exact<K> = K extends object | number
  ? never
  : string extends K
    ? never
    : symbol extends K
      ? never
      : K & (string | symbol)

// The compiler caches a conditional type, whereas it works `keyof` out afresh at each use.
export type NamesIn<Cradle> = Cradle extends unknown
  ? Extract<keyof Cradle, string | symbol>
  : never

/** The type of the value under a key, or `Otherwise` if nothing tells. */
export type ValueAt<Cradle, K, Otherwise = Unchecked> = K extends object
  ? K extends { readonly '~value': infer Value }
    ? Value
    : K extends ClassKey<infer Instance>
      ? Instance
      : Otherwise
  : K extends NamesIn<Cradle>
    ? Cradle[K]
    : Otherwise

/** The keys that may be asked for. */
export type KnownKey<Cradle> = unknown extends Cradle ? Key : NamesIn<Cradle> | TypedKey
