import { standFor } from '@scopewire/core/adapter'
import { scopePerRequest as managedScopePerRequest } from '@scopewire/koa'
import type { AwilixContainer } from 'awilix'
import type { Next } from 'koa'
import { expectDropIn } from './drop-in.js'
import type { Loose } from './invokers.js'

type Middleware = (ctx: Loose, next: Next) => Promise<Loose>

/** Gives each request a scope, `ctx.state.container`, which is disposed when the request is over. */
export function scopePerRequest(container: AwilixContainer): Middleware {
  expectDropIn(container)
  const managed = managedScopePerRequest(container as never)
  return standFor<Middleware>(managed, async function scopePerRequest(ctx, next) {
    // A unit test's response never ends, so its scope is the test's own.
    if (!ctx.req?.upgrade && !(typeof ctx.res?.getHeaderNames === 'function' && ctx.res.req)) {
      ctx.state.container = container.createScope()
      return next()
    }
    // Some apps send what the chain returns.
    let chain: Promise<unknown> | undefined
    await managed(ctx, () => {
      chain = next()
      return chain
    })
    return chain
  })
}

/** Makes the container itself every request's `ctx.state.container`. */
export function attachContainer(container: AwilixContainer): Middleware {
  expectDropIn(container)
  return function attachContainer(ctx, next) {
    ctx.state.container = container
    return next()
  }
}
