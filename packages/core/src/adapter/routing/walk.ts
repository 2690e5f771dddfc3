import {
  type Agreement,
  agree,
  disagreement,
  type Param,
  type Readings,
  readingsOf,
  sameParams,
} from './agreement.js'
import type { Entry } from './entries.js'
import type { Decoder, Matcher, Params } from './matcher.js'
import { below, type Path } from './path.js'
import { DEEPEST_MOUNT } from './readings.js'

export interface Match<Handler> {
  readonly handlers: readonly Handler[]
  readonly params: Params
}

/** Where a request is, seen from the mount. */
export interface Location {
  /** Each path that it may be routed by. The first that an entry matches gives the params. */
  readonly paths: readonly Path[]
  /** Whether a matcher may begin at any segment, since it is not known where the mount ends. */
  readonly floats?: ((match: Matcher) => boolean) | undefined
  /** Given if the router decodes params in a way of its own. */
  readonly read?: Decoder | undefined
}

/** One request's way through the entries. Each runs once at most. */
export class Walk<Handler> {
  /** What entries were shown that a file server would read otherwise. See `reserveForRoute`. */
  readonly routeOnly: Param[] = []
  private readonly taken: boolean[] = []
  private index = 0
  private method: string | undefined = undefined
  private target: string | undefined = undefined
  private candidates: readonly Readings[] = []
  private floats: Location['floats'] = undefined
  private deeper: readonly Readings[] = []

  constructor(
    private readonly entries: readonly Entry<Handler>[],
    private readonly locate: () => Location,
  ) {}

  /** The next entry that matches the request as it is now. */
  next(method: string, target: string): Match<Handler> | undefined {
    if (method !== this.method || target !== this.target) {
      // A rewritten request starts over, or a rewrite would lead past the guards listed before it.
      const { paths, read, floats } = this.locate()
      this.candidates = paths.map((path) => readingsOf(path, read))
      this.floats = floats
      this.deeper = floats ? paths.flatMap(tailsOf).map((path) => readingsOf(path, read)) : []
      this.method = method
      this.target = target
      this.index = 0
    }
    const upper = method.toUpperCase()
    for (; this.index < this.entries.length; this.index++) {
      const { match, methods, handlers } = this.entries[this.index] as Entry<Handler>
      if (this.taken[this.index] || (methods && !methods.has(upper))) continue
      const found = this.find(match)
      if (!found) continue
      this.taken[this.index] = true
      if (upper === 'GET' || upper === 'HEAD') this.routeOnly.push(...found.routeOnly)
      return { handlers, params: found.params }
    }
    return undefined
  }

  private find(match: Matcher): Agreement | undefined {
    let first: Agreement | undefined
    for (const readings of this.candidates) first ??= agree(match, readings)
    const tails = this.deeper.filter(({ routed, others }) =>
      [routed, ...others].some((path) => match(path)),
    )
    if (tails.length === 0 || !this.floats?.(match)) return first
    for (const readings of tails) {
      const found = agree(match, readings)
      first ??= found
      if (first && found && !sameParams(first.params, found.params)) throw disagreement()
    }
    return first
  }
}

function tailsOf(path: Path): Path[] {
  return path.segments.slice(0, DEEPEST_MOUNT).map((_, index) => below(path, index + 1))
}
