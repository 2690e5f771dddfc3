import {
  joinPaths,
  type Location,
  type Params,
  standFor,
  toMatcher,
  toPath,
} from '@scopewire/core/adapter'
import type { Context, Middleware, Next } from 'koa'
import { decoderOf } from './plus-signs.js'
import { floatingMatchers, type GuardLayer, watchInstanceChecks } from './regexp-mount.js'

/** Where `router.use` has put the middleware, for one request. */
export interface RouterMount {
  /** The path that chose the route, whatever rewrites it afterwards. */
  readonly routed: string
  /** The number of segments in the prefix. */
  readonly depth: number
  /** Given if a RegExp may follow the prefix. */
  readonly floats: Location['floats']
}

/** The layer that made each `ctx.params`, and the path that it matched. */
const captured = new WeakMap<object, { layer: GuardLayer; routed: string }>()

/**
 * Makes `router.use(middleware)` treat it as a nested router that holds one layer, which runs
 * `inRouter`. As plain middleware it could not learn its prefix for sure, and @koa/router 15 would
 * skip it for `/API/users` under the prefix `/api`, although the routes answer.
 */
export function withRouterLayer(
  middleware: Middleware,
  inRouter: (ctx: Context, next: Next, mount: RouterMount) => Promise<unknown>,
): Middleware {
  const wasInspected = watchInstanceChecks(middleware)
  // The router copies a layer's own properties each time it is nested.
  const layer = {
    path: '/',
    methods: [],
    paramNames: [],
    opts: {},
    stack: [
      standFor(middleware, function routeMiddlewares(ctx: Context, next: Next) {
        return inRouter(ctx, next, mountOf(ctx))
      }),
    ],
    prefixes: [] as string[],
    get cameFirst(): boolean {
      return wasInspected()
    },
    matchPrefix: toMatcher('defineMiddlewares', '/*'),
    setPrefix(prefix: string): unknown {
      this.prefixes = [...this.prefixes, prefix]
      this.path = joinPaths(prefix, this.path)
      const where = "defineMiddlewares, below a router's prefix,"
      this.matchPrefix = toMatcher(where, joinPaths(this.path, '*'))
      return this
    },
    match(path: string): boolean {
      return this.matchPrefix(toPath(path)) !== undefined
    },
    captures: (path: string): string[] => [path],
    params(routed: string, [path = routed]: string[], outer?: Params): Params {
      const read = path.includes('+') ? decoderOf(this) : undefined
      const params = { ...outer, ...this.matchPrefix(toPath(path), read) }
      captured.set(params, { layer: this, routed })
      return params
    },
    /** Param callbacks run with the route, as they do on Express. */
    param(): unknown {
      return this
    },
  }
  const router = { stack: [layer], param: layer.param }
  return Object.defineProperty(middleware, 'router', { value: router })
}

function mountOf(ctx: Context): RouterMount {
  const { layer, routed } = captured.get(ctx.params) as { layer: GuardLayer; routed: string }
  const depth = toPath(ctx.routerPath).segments.length
  return { routed, depth, floats: floatingMatchers(layer, ctx.router, depth) }
}
