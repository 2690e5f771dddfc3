import {
  type Caller,
  isThenable,
  type ManagedRequest,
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
export function track(ctx: Context, supply: Supplier, caller: Caller): unknown {
  const request = requestOf(ctx.req)
  const scope = scopeFrom(ctx.state?.container)
  // A unit test has given it a scope of its own.
  if (!request) return supply(scope, caller)

  request.hold()
  let running: unknown
  try {
    running = request.runHandler(supply, scope, caller)
  } catch (error) {
    fail(request, error)
  }
  if (!isThenable(running)) return void request.release()
  return Promise.resolve(running).then(request.release.bind(request), (error) =>
    fail(request, error),
  )
}

function fail(request: ManagedRequest, thrown: unknown): never {
  const error = toError(thrown)
  request.fail(error)
  request.release()
  throw error
}

/** The usual call: `(ctx, next)`. */
export class Call implements Caller {
  constructor(
    private readonly ctx: Context,
    private readonly next: Next,
  ) {}

  call(handler: Method, self?: unknown): unknown {
    return handler.call(self, this.ctx, this.next)
  }
}

export function tracked(supply: Supplier): (ctx: Context, next: Next) => unknown {
  return standFor(supply, function trackedHandler(ctx, next) {
    return track(ctx, supply, new Call(ctx, next))
  })
}
