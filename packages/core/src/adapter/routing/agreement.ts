// An entry is shown one set of params, so the readings of a path have to agree on them.
import type { Decoder, Matcher, Params } from './matcher.js'
import type { Path } from './path.js'
import { hasDotSegment, otherReadingsOf } from './readings.js'
import { ambiguousTarget } from './target.js'

export type Param = readonly [name: string, value: string]

export interface Readings {
  readonly routed: Path
  /** Given if the router decodes params in a way of its own. */
  readonly read: Decoder | undefined
  readonly others: readonly Path[]
}

export interface Agreement {
  readonly params: Params
  /** Those that are true for a route, but not for a file server. */
  readonly routeOnly: readonly Param[]
}

export function readingsOf(routed: Path, read: Decoder | undefined): Readings {
  const others = otherReadingsOf(routed)
  return { routed, read, others: read ? [routed, ...others] : others }
}

/** Undefined if no reading matches. Throws an error of status 400 if those that do disagree. */
export function agree(match: Matcher, { routed, read, others }: Readings): Agreement | undefined {
  const routedParams = match(routed, read)
  if (others.length === 0) return routedParams && { params: routedParams, routeOnly: [] }
  const rivals = others.map((path) => match(path)).filter((params) => params !== undefined)
  const params = routedParams ?? rivals[0]
  if (!params) return undefined
  if (rivals.every((rival) => sameParams(rival, params))) return { params, routeOnly: [] }

  // An encoded slash, or a + that stands for a space, is ordinary in a route's param.
  const routeOnly = Object.entries(params).filter(
    ([name, value]) => /[/\\ ]/.test(value) && rivals.some((rival) => rival[name] !== value),
  )
  if (routedParams && routeOnly.length > 0 && !hasDotSegment(routed)) return { params, routeOnly }
  throw disagreement()
}

export function sameParams(one: Params, other: Params): boolean {
  return Object.keys({ ...one, ...other }).every((name) => one[name] === other[name])
}

export function disagreement(): Error {
  return ambiguousTarget('Its path can be read in several ways, which give different params.')
}
