import type { AnyContainer, RequestScope } from '@scopewire/core'
import {
  type Inputs,
  type InputsLike,
  mark,
  openedBy,
  type RequestOptions,
  settingsFrom,
} from '@scopewire/core/adapter'
import type { Context, Middleware, Next } from 'koa'
import { KoaRequest } from './request.js'

/** Add this to your own state type: `new Koa<MyState & ScopeState>()`. */
export interface ScopeState {
  /** This request's scope, from `scopePerRequest`. */
  container: RequestScope
}

declare module 'koa' {
  interface DefaultState extends ScopeState {}
}

export type ScopePerRequestOptions<Given = Inputs> = RequestOptions<[ctx: Context], Given>

/**
 * Gives each request a scope, `ctx.state.container`, that commits before the reply and is always
 * disposed. Mount it right below your error handler, to which it throws a failed commit.
 */
export function scopePerRequest<Given extends InputsLike<Given> = Inputs>(
  container: AnyContainer,
  options?: ScopePerRequestOptions<Given>,
): Middleware {
  const settings = settingsFrom(container, options)
  const begin = (request: KoaRequest, ctx: Context, next: Next): Promise<unknown> =>
    request.begin(settings, ctx)?.then(() => next()) ?? next()
  return mark<Middleware>(
    function scopePerRequest(ctx, next) {
      const opened = openedBy(ctx.req, settings.container)
      if (opened) {
        ctx.state.container = opened.scope as unknown as RequestScope
        return opened.enter(next)
      }
      const request = new KoaRequest(settings, ctx)
      ctx.state.container = request.scope as unknown as RequestScope
      request.hold()
      let chain: Promise<unknown>
      try {
        chain = request.isAmbient
          ? request.enter(() => begin(request, ctx, next))
          : begin(request, ctx, next)
      } catch (error) {
        chain = Promise.reject(error)
      }
      return chain.then(request.chainReturned.bind(request), (error) => request.chainFailed(error))
    },
    { container: settings.container },
  )
}
