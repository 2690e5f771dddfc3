import {
  entriesFrom,
  type Match,
  mark,
  type RouteEntry,
  reserveForRoute,
  Walk,
} from '@scopewire/core/adapter'
import type { Context, Middleware, Next } from 'koa'
import { locate, refuseMisreadMounts } from './guard-location.js'
import { type AnyMiddleware, fromMiddleware, type Handler } from './middleware.js'
import { keepPlusSigns } from './plus-signs.js'
import { type RouterMount, withRouterLayer } from './router-layer.js'

export type MiddlewareRoute = RouteEntry<AnyMiddleware>

/** One middleware that runs, in order, each entry that matches the request's path and method. */
export function defineMiddlewares(config: { routes: readonly MiddlewareRoute[] }): Middleware {
  const entries = entriesFrom(config, fromMiddleware)
  const run = (ctx: Context, next: Next, mount?: RouterMount): Promise<unknown> => {
    const walk = new Walk(entries, () => locate(ctx, mount))
    const proceed = async (): Promise<unknown> => {
      const match = walk.next(ctx.method, `${ctx.url} ${ctx.newRouterPath}`)
      if (match) {
        keepPlusSigns(ctx, match.params)
        return runEntry(match, ctx, proceed)
      }
      if (walk.routeOnly.length > 0) {
        const responder = () => ({ pattern: ctx.routerPath, params: ctx.params })
        reserveForRoute(ctx.res, walk.routeOnly, responder)
      }
      refuseMisreadMounts(ctx)
      return next()
    }
    return proceed()
  }
  const routeMiddlewares: Middleware = (ctx, next) => run(ctx, next)
  return withRouterLayer(mark(routeMiddlewares, { parts: entries.map(({ part }) => part) }), run)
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
