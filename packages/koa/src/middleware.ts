import {
  isManaged,
  type Method,
  type Params,
  standFor,
  supplierOf,
  toError,
} from '@scopewire/core/adapter'
import type { Context, Next } from 'koa'
import { Call, track } from './track.js'

/** The first gives inline middleware its types. The second admits any other state or context. */
export type AnyMiddleware =
  ((ctx: Context & { params: Params }, next: Next) => unknown) | CallableFunction

export type Handler = (ctx: Context, next: Next) => Promise<unknown>

/** The app's own middleware as a tracked handler, which also works without a scope. */
export function fromMiddleware(middleware: Method): Handler {
  const supply = supplierOf(middleware)
  return standFor<Handler>(middleware, async function trackedMiddleware(ctx, next) {
    try {
      if (!isManaged(ctx.req, ctx.state.container)) return await middleware(ctx, next)
      return await track(ctx, supply, new Call(ctx, next))
    } catch (thrown) {
      throw toError(thrown)
    }
  })
}
