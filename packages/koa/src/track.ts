import {
  isThenable,
  type Method,
  requestOf,
  type Supplier,
  scopeFrom,
  standFor,
  toError,
} from '@scopewire/core/adapter'
import type { Context, Next } from 'koa'

/**
 * Builds and calls a handler, keeping the scope open until it settles. Koa's chain doesn't always
 * do that: middleware in between may time out, swallow an error, or forget to await.
 */
export function track(ctx: Context, supply: Supplier, call: (handler: Method) => unknown): unknown {
  const request = requestOf(ctx.req)
  const scope = scopeFrom(ctx.state?.container)
  // A unit test has given it a scope of its own.
  if (!request) return supply(scope, call)
  const fail = (thrown: unknown): never => {
    const error = toError(thrown)
    request.fail(error)
    request.release()
    throw error
  }

  request.hold()
  let running: unknown
  try {
    running = request.enter(() => supply(scope, call), scope)
  } catch (error) {
    fail(error)
  }
  if (isThenable(running)) return Promise.resolve(running).then(() => request.release(), fail)
  request.release()
  return undefined
}

/** The usual call: `(ctx, next)`. */
export function tracked(supply: Supplier): (ctx: Context, next: Next) => unknown {
  return standFor(supply, function trackedHandler(ctx, next) {
    return track(ctx, supply, (handler) => handler(ctx, next))
  })
}
