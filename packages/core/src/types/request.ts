import type { Unchecked } from './basics.js'
import type { AnyContainer } from './container.js'

/**
 * Augment this once to type every request's scope and every handler's cradle:
 * `declare module '@scopewire/core' { interface Register { container: typeof container } }`
 *
 * With `checkHandlers: true` beside it, the compiler also checks what invokers' targets need.
 */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be augmented
export interface Register {}

/** The type of `req.scope` and `ctx.state.container`. Unchecked until `Register` is augmented. */
export type RequestScope = Register extends { container: { createScope(): infer Scope } }
  ? Scope
  : AnyContainer

/** A handler's cradle. Unchecked until `Register` is augmented. */
export type RequestCradle = Register extends { container: { cradle: infer Cradle } }
  ? Cradle
  : Unchecked
