import { METHODS } from 'node:http'
import { expectOptions, expectRecord, invalid, unexpected } from '../../errors/arguments.js'
import { nearNames } from '../../errors/near-names.js'
import type { Part } from '../checking/marks.js'
import type { Method } from '../patch.js'
import { type Matcher, toMatcher } from './matcher.js'
import { expectMiddlewares } from './middleware.js'

export interface RouteEntry<Middleware> {
  /** A path with `:param` segments and perhaps a trailing `*`, or a RegExp. */
  matcher: string | RegExp
  /** In any letter case. `GET` covers `HEAD`. Every method if left out. */
  method?: string | readonly string[] | undefined
  middlewares: readonly Middleware[]
}

export interface Entry<Handler> {
  readonly match: Matcher
  /** Undefined for every method. */
  readonly methods: ReadonlySet<string> | undefined
  readonly handlers: readonly Handler[]
  /** How `validateHandlers` finds and names them. */
  readonly part: Part
}

/** Checks the argument of `defineMiddlewares`. Later changes to it have no effect. */
export function entriesFrom<Handler>(
  config: unknown,
  toHandler: (middleware: Method) => Handler,
): Entry<Handler>[] {
  expectOptions('defineMiddlewares', config, ['routes'])
  const { routes } = expectRecord('defineMiddlewares', config)
  if (!Array.isArray(routes)) throw unexpected('defineMiddlewares: routes', 'an array', routes)
  return Array.from(routes, (route, index) => {
    const where = `defineMiddlewares: routes[${index}]`
    expectOptions(where, route, ['matcher', 'method', 'middlewares'])
    const { matcher, method, middlewares } = expectRecord(where, route)
    const entry = {
      match: toMatcher(`${where}.matcher`, matcher),
      methods: method === undefined ? undefined : methodsFrom(`${where}.method`, method),
      handlers: expectMiddlewares(`${where}.middlewares`, middlewares).map(toHandler),
    }
    const verb = String(method ?? 'ALL').toUpperCase()
    const path = typeof matcher === 'string' ? matcher : `(${(matcher as RegExp).source})`
    return { ...entry, part: { item: entry.handlers, verb, path: () => path } }
  })
}

function methodsFrom(where: string, method: unknown): Set<string> | undefined {
  const methods = new Set<string>()
  for (const name of Array.isArray(method) ? method : [method]) {
    if (typeof name !== 'string') throw unexpected(where, 'the name of an HTTP method', name)
    const upper = name.toUpperCase()
    if (upper !== 'ALL' && !METHODS.includes(upper)) {
      const [near] = nearNames(upper, METHODS)
      const fix = near ? `Did you mean "${near}"?` : 'Leave it out to match every method.'
      throw invalid(`${where}: "${name}" is not an HTTP method. ${fix}`)
    }
    methods.add(upper)
  }
  if (methods.size === 0) throw invalid(`${where} is empty. Leave it out to match every method.`)
  if (methods.has('GET')) methods.add('HEAD')
  return methods.has('ALL') ? undefined : methods
}
