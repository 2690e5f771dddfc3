// What the adapters' functions say of themselves, so that they can be found in an app's routers.
import type { Scope } from '../../container/host.js'
import type { Definition } from '../../resolvers/resolver.js'

export interface HandlerMark {
  readonly definition: Definition
  /** Given for an invoker. */
  readonly method?: string | symbol
}

/** Something that a router, a route or a wrapper runs. A list stands for its items, in order. */
export interface Part {
  readonly item: unknown
  /** Below its holder's path. It is a function because it may be costly to find. */
  readonly path?: () => string
  /** What comes before the path in a route's name, such as `GET`. */
  readonly verb?: string
  /** A `scopePerRequest` inside it doesn't serve what follows it. */
  readonly encloses?: boolean
  /** Describes it, if it should be there but is out of reach. */
  readonly hidden?: string
}

export type Mark = HandlerMark | { readonly container: Scope } | { readonly parts: readonly Part[] }

/** An ordinary property, since libraries that wrap handlers copy just those. */
export function mark<Fn extends object>(fn: Fn, scopewire: Mark): Fn {
  return Object.assign(fn, { scopewire })
}

export function markOf(item: object): Mark | undefined {
  return (item as { scopewire?: Mark }).scopewire
}

export function standFor<Fn extends object>(inner: unknown, fn: Fn): Fn {
  return mark(fn, { parts: [{ item: inner }] })
}
