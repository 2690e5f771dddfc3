// The same Koa app three ways: a middleware finds the user, and a router picks the handler.
import Router from '@koa/router'
import Koa from 'koa'
import { serviceOf } from '../app/load.js'
import { users } from '../workloads/loop.js'

/**
 * @import { App, Entry, Instance } from '../app/load.js'
 * @import { Setup } from '../workloads/index.js'
 * @typedef {{ middleware: Koa.Middleware[], handlerOf: (entry: Entry) => Koa.Middleware }} Wiring
 */

/** @param {Koa.Context} ctx */
const authenticate = (ctx) => users[Number(ctx.headers['x-user'])]

/** @type {Record<string, (app: App, setup: Setup) => Promise<Wiring>>} */
const wirings = {
  async hand(app) {
    const { buildSingletons } = await import('../contenders/hand.js')
    const singletons = buildSingletons(app)
    const Tx = serviceOf(app, 'tx').Class
    return {
      middleware: [
        (ctx, next) => {
          ctx.state.user = authenticate(ctx)
          return next()
        },
      ],
      handlerOf: (entry) => (ctx) => {
        const tx = new Tx(singletons.pool)
        try {
          entry.wire(singletons, ctx.state.user, tx).koa(ctx)
        } finally {
          tx.dispose()
        }
      },
    }
  },

  async scopewire(app, { variant }) {
    const { makeClassInvoker, scopePerRequest } = await import('@scopewire/koa')
    const { startWebRoot } = await import('../contenders/scopewire.js')
    const ambient = variant.ambient ? await import('@scopewire/core/ambient') : undefined
    return {
      middleware: [
        scopePerRequest(await startWebRoot(app, variant), ambient && { ambient: true }),
        (ctx, next) => {
          const scope = ambient ? ambient.currentScope() : ctx.state.container
          scope.registerValue({ currentUser: authenticate(ctx) })
          return next()
        },
      ],
      handlerOf: (entry) => makeClassInvoker(entry.Class)('koa'),
    }
  },

  async awilix(app, { mode }) {
    const { asValue } = await import('awilix')
    const { makeClassInvoker, scopePerRequest } = await import('awilix-koa')
    const { createRoot, serially } = await import('../contenders/awilix.js')
    return {
      middleware: [
        scopePerRequest(createRoot(app, mode)),
        // awilix-koa leaves disposal to the app.
        async (/** @type {Instance} */ ctx, next) => {
          ctx.state.container.register({ currentUser: asValue(authenticate(ctx)) })
          try {
            await next()
          } finally {
            await ctx.state.container.dispose(serially)
          }
        },
      ],
      handlerOf: (entry) => makeClassInvoker(entry.Class)('koa'),
    }
  },
}

/** @type {(app: App, setup: Setup) => Promise<import('node:http').RequestListener>} */
export async function createListener(app, setup) {
  const { middleware, handlerOf } = await wirings[setup.contenderId](app, setup)
  const router = new Router()
  for (const entry of app.entries) router.get(`/${entry.key}`, handlerOf(entry))
  const koa = new Koa()
  for (const step of middleware) koa.use(step)
  return koa.use(router.routes()).callback()
}
