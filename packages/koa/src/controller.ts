import type { RequestCradle } from '@scopewire/core'
import {
  callerOf,
  givenCradle,
  isThenable,
  type Method,
  pipeCount,
  rawBodyOf,
  requestOf,
  standFor,
  tolerateLateReply,
} from '@scopewire/core/adapter'
import type { Context, Middleware, Next } from 'koa'
import { track } from './track.js'

/** A handler that sends what `fn` returns: JSON, bytes, a stream, or 204 for `undefined`. */
export function controller<Ctx extends Context = Context>(
  fn: (cradle: RequestCradle, ctx: Ctx, next: Next) => unknown,
): Middleware {
  const supply = givenCradle(fn)
  return standFor<Middleware>(supply, function controller(ctx, next) {
    const send = typeof ctx.res?.on === 'function' ? callAndSend : callAndSetBody
    return track(
      ctx,
      supply,
      callerOf((handler) => send(handler, ctx, next)),
    )
  })
}

/** A WebSocket's context, or a unit test's, has no response to send. */
async function callAndSetBody(handler: Method, ctx: Context, next: Next): Promise<void> {
  const value = await handler(ctx, next)
  if (value !== undefined && !('websocket' in ctx)) ctx.body = value
}

function callAndSend(handler: Method, ctx: Context, next: Next): unknown {
  const { res, body } = ctx
  const pipes = pipeCount(res)
  let downstream: Promise<unknown> | undefined

  // For a handler that writes for itself. A pipe may send the head before the handler settles.
  const dropDefault404 = (): void => {
    if (!hasStatus(ctx)) ctx.status = 200
  }
  res.on('pipe', dropDefault404)

  const finish = (value: unknown): unknown => {
    res.off('pipe', dropDefault404)
    if (downstream) return undefined
    const writing = pipeCount(res) > pipes || (res.headersSent && ctx.body === undefined)
    if (value === res || writing) {
      dropDefault404()
      ctx.respond = false
    } else if (ctx.body === body && ctx.respond !== false && !res.headersSent) {
      if (value === ctx || value === ctx.response) return undefined
      const request = requestOf(ctx.req)
      if (request) tolerateLateReply(request)
      send(value, ctx)
    }
    return undefined
  }
  const result = handler(ctx, () => {
    res.off('pipe', dropDefault404)
    downstream = next()
    return downstream
  })
  if (isThenable(result)) return Promise.resolve(result).then(finish)
  return downstream ?? finish(result)
}

function send(value: unknown, ctx: Context): void {
  if (value === undefined) {
    if (ctx.body !== undefined) return
    const status = hasStatus(ctx) ? ctx.status : 204
    // Without an explicit empty body, Koa would send the status text.
    ctx.remove('Content-Type')
    ctx.body = null
    ctx.status = status
    return
  }
  // Koa would put 200 over a status that was set on `ctx.res`.
  const status = hasStatus(ctx) ? ctx.status : 200
  // Serialised now, so a value that has no JSON fails before anything is committed.
  const body = rawBodyOf(value) ?? JSON.stringify(value) ?? ''
  if (typeof body === 'string' && !ctx.res.hasHeader('Content-Type')) {
    ctx.res.setHeader('Content-Type', 'application/json; charset=utf-8')
  }
  ctx.body = body
  if (ctx.status !== status) ctx.status = status
}

/** Koa starts at 404, and keeps this flag to tell that from a 404 that was meant. */
function hasStatus(ctx: Context): boolean {
  return (
    ctx.status !== 404 || (ctx.response as { _explicitStatus?: boolean })._explicitStatus === true
  )
}
