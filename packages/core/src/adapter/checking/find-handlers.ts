// Walks an app in the order in which requests pass through it.

import type { Scope } from '../../container/host.js'
import { isObject } from '../../errors/arguments.js'
import { joinPaths } from '../routing/controller.js'
import { type HandlerMark, markOf, type Part } from './marks.js'

/** What a framework's app, router or wrapper holds. Nothing, for plain middleware. */
export type PartsOf = (item: object) => readonly Part[]

export interface Found {
  readonly handler: HandlerMark
  /** That of the `scopePerRequest` ahead of it. */
  readonly container: Scope | undefined
  /** Such as `GET /todos/:id`. */
  route(): string
}

interface Place {
  path(): string
  readonly verb: string
}

interface Mounted extends Place {
  readonly container: Scope
}

export function findHandlers(
  root: unknown,
  partsOf: PartsOf,
): { found: Found[]; hidden: string[] } {
  const found: Found[] = []
  const hidden: string[] = []
  const scopes: Mounted[] = []
  const holders = new Set<unknown>()

  const visit = (part: Part, outer: Place): void => {
    const { item, verb = outer.verb } = part
    const place = { verb, path: part.path ? below(outer, part.path) : outer.path }
    const route = (): string => `${verb} ${place.path()}`
    if (part.hidden && item === undefined) hidden.push(`${part.hidden} (${route()})`)
    if (!isObject(item) || holders.has(item)) return
    const mark = markOf(item as object)
    if (mark && 'definition' in mark) {
      found.push({ handler: mark, container: containerAt(place, scopes), route })
    } else if (mark && 'container' in mark) scopes.push({ ...place, container: mark.container })
    else {
      const before = scopes.length
      const parts = Array.isArray(item)
        ? item.map((each: unknown) => ({ item: each }))
        : (mark?.parts ?? partsOf(item as object))
      holders.add(item)
      for (const each of parts) visit(each, place)
      holders.delete(item)
      if (part.encloses) scopes.length = before
    }
  }
  visit({ item: root }, { verb: 'USE', path: () => '/' })
  return { found, hidden }
}

function below(outer: Place, own: () => string): () => string {
  let path: string | undefined
  return () => {
    path ??= joinPaths(outer.path(), own())
    return path
  }
}

/** The last whose path covers the place. If none is known to, the last of all. */
function containerAt(place: Place, scopes: readonly Mounted[]): Scope | undefined {
  const last = scopes.at(-1)?.container
  if (scopes.every(({ container }) => container === last)) return last
  const segments = place.path().toLowerCase().split('/')
  const covers = ({ path }: Mounted): boolean =>
    path()
      .toLowerCase()
      .replace(/\/?([({*].*)?$/, '')
      .split('/')
      .every((segment, at) => segment === segments[at] || segment.startsWith(':'))
  return scopes.findLast(covers)?.container ?? last
}
