import type { Unchecked } from './basics.js'

/** A symbol that knows the type of its value. Made by `createToken`. */
export type Token<Value = unknown> = symbol & { readonly '~value': Value }

/** A string, a symbol, a token or a class. */
export type Key = string | symbol | (abstract new (...params: never) => unknown)

export type ClassKey<Instance = unknown> = abstract new (...params: never) => Instance

/** The keys that carry their value's type with them. */
export type TypedKey = Token | ClassKey

/** Keeps literal strings and unique symbols; drops tokens, classes, `string` and `symbol`. */
export type Exact<K> = K extends object
  ? never
  : K extends string | symbol
    ? Record<never, never> extends Record<K, 1>
      ? never
      : K
    : never

/** The type of the value under a key, or `Otherwise` if nothing tells. */
export type ValueAt<Cradle, K, Otherwise = Unchecked> = K extends object
  ? K extends { readonly '~value': infer Value }
    ? Value
    : K extends ClassKey<infer Instance>
      ? Instance
      : Otherwise
  : Cradle extends { readonly [Name in K & PropertyKey]: unknown }
    ? Cradle[K & keyof Cradle]
    : K extends keyof Cradle
      ? Cradle[K]
      : Otherwise
