import Router, { type RouterMiddleware } from '@koa/router'
import { createController, defineMiddlewares, mountControllers } from '@scopewire/koa'
import Koa from 'koa'

const ofRouter: RouterMiddleware = (_ctx, next) => next()
const withState: Koa.Middleware<{ user: string }> = (_ctx, next) => next()
const api = createController(() => ({ list() {} }))
  .before(ofRouter, withState, (ctx, next) => (ctx.params.id ? next() : ctx.throw(400)))
  .get('/', 'list')

// @ts-expect-error: no such method
api.get('/', 'lisst')
// @ts-expect-error: an app is not a router
mountControllers(new Koa(), api)

const guards = defineMiddlewares({
  routes: [{ matcher: /a/, method: ['GET'], middlewares: [ofRouter, withState] }],
})
new Koa().use(guards).use(mountControllers(new Router().use(guards), api).routes())
