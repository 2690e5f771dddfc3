import {
  below,
  entriesFrom,
  type Match,
  type Path,
  pathOf,
  type RouteEntry,
  readingsOf,
  toPath,
  Walk,
} from '@scopewire/core/adapter'
import type { Context, Middleware, Next } from 'koa'
import { type AnyMiddleware, fromMiddleware, type Handler } from './middleware.js'
import { withRouterLayer } from './router-layer.js'

export type MiddlewareRoute = RouteEntry<AnyMiddleware>

/** One middleware that runs, in order, each entry that matches the request's path and method. */
export function defineMiddlewares(config: { routes: readonly MiddlewareRoute[] }): Middleware {
  const entries = entriesFrom(config, fromMiddleware)
  const run = (ctx: Context, next: Next, depths: number[], routed?: string): Promise<unknown> => {
    const walk = new Walk(entries, () => pathsOf(ctx, depths, routed ?? ctx.newRouterPath))
    const proceed = async (): Promise<unknown> => {
      const match = walk.next(ctx.method, `${ctx.url} ${ctx.newRouterPath}`)
      return match ? runEntry(match, ctx, proceed) : next()
    }
    return proceed()
  }
  return withRouterLayer(
    function routeMiddlewares(ctx, next) {
      // Inside a route, or inside other middleware on a router, the prefix may end anywhere.
      return run(ctx, next, [...Array(routerDepth(ctx) + 1).keys()])
    },
    function routeMiddlewares(ctx, next) {
      return run(ctx, next, [routerDepth(ctx)], ctx.captures[0])
    },
  )
}

/** The number of segments in the pattern that @koa/router matched last. */
function routerDepth(ctx: Context): number {
  return ctx.routerPath ? toPath(String(ctx.routerPath)).segments.length : 0
}

/** @koa/router leaves its prefix in the path, and may route on another path than the URL's. */
function pathsOf(ctx: Context, depths: number[], routed: string | undefined): Path[] {
  const paths = [toPath(pathOf(ctx.url))]
  if (routed && routed !== paths[0]?.text) paths.unshift(toPath(routed))
  return paths.flatMap((path) => depths.flatMap((depth) => readingsOf(below(path, depth))))
}

async function runEntry(
  { handlers, params }: Match<Handler>,
  ctx: Context,
  downstream: Next,
): Promise<void> {
  // The entry sees its params before and after `await next()`, and nothing else sees them.
  let hidden: unknown = { ...ctx.params, ...params }
  let shown = false
  let running = true
  const show = (wanted: boolean): void => {
    if (wanted !== shown) [ctx.params, hidden, shown] = [hidden, ctx.params, wanted]
  }
  let reached = -1
  const step = async (index: number): Promise<unknown> => {
    if (index <= reached) throw new Error('next() called multiple times')
    reached = index
    const handler = handlers[index]
    if (handler) return handler(ctx, () => step(index + 1))
    show(false)
    return downstream().finally(() => show(running))
  }
  show(true)
  try {
    await step(0)
  } finally {
    running = false
    show(false)
  }
}
