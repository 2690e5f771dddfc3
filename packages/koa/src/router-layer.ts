import { joinPaths, type Params, toMatcher, toPath } from '@scopewire/core/adapter'
import type { Middleware } from 'koa'

/**
 * Makes `router.use(middleware)` treat it as a nested router that holds one layer, which runs
 * `inRouter`. As plain middleware it could not learn its prefix for sure, and @koa/router 15 would
 * skip it for `/API/users` under the prefix `/api`, although the routes answer.
 */
export function withRouterLayer(middleware: Middleware, inRouter: Middleware): Middleware {
  // The router copies a layer's own properties each time it is nested.
  const layer = {
    path: '/',
    methods: [],
    paramNames: [],
    opts: {},
    stack: [inRouter],
    matchPrefix: toMatcher('defineMiddlewares', '/*'),
    setPrefix(prefix: string): unknown {
      this.path = joinPaths(prefix, this.path)
      const where = "defineMiddlewares, below a router's prefix,"
      this.matchPrefix = toMatcher(where, joinPaths(this.path, '*'))
      return this
    },
    match(path: string): boolean {
      return this.matchPrefix(toPath(path)) !== undefined
    },
    params(path: string, _captures: unknown, outer?: Params): Params {
      return { ...outer, ...this.matchPrefix(toPath(path)) }
    },
    /** Becomes `ctx.captures`: the path that chose the route, whatever rewrites it afterwards. */
    captures: (path: string): string[] => [path],
    /** Param callbacks run with the route, as they do on Express. */
    param(): unknown {
      return this
    },
  }
  return Object.defineProperty(middleware, 'router', { value: { stack: [layer] } })
}
