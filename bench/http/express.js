// The same Express app three ways: a middleware finds the user, and the router picks the handler.
import express from 'express'
import { serviceOf } from '../app/load.js'
import { users } from '../workloads/loop.js'

/**
 * @import { App, Entry, Instance } from '../app/load.js'
 * @import { Setup } from '../workloads/index.js'
 * @typedef {(req: Instance, res: express.Response, next: express.NextFunction) => unknown} Handler
 * @typedef {{ middleware: Handler[], handlerOf: (entry: Entry) => Handler }} Wiring
 */

/** @param {express.Request} req */
const authenticate = (req) => users[Number(req.headers['x-user'])]

const SCRATCH = Symbol('scratch')

/** What our adapter does to them before V8 13. @param {Instance[]} objects */
function loosen(...objects) {
  if (Number.parseInt(process.versions.v8, 10) >= 13) return
  for (const object of objects) {
    object[SCRATCH] = 0
    delete object[SCRATCH]
  }
}

/** @type {Record<string, (app: App, setup: Setup) => Promise<Wiring>>} */
const wirings = {
  async hand(app, { variant }) {
    const { buildSingletons } = await import('../contenders/hand.js')
    const singletons = buildSingletons(app)
    const Tx = serviceOf(app, 'tx').Class
    return {
      middleware: [
        (req, res, next) => {
          if (variant.loosened) loosen(req, res)
          req.user = authenticate(req)
          next()
        },
      ],
      handlerOf: (entry) => (req, res) => {
        const tx = new Tx(singletons.pool)
        try {
          entry.wire(singletons, req.user, tx).express(req, res)
        } finally {
          tx.dispose()
        }
      },
    }
  },

  async scopewire(app, { variant }) {
    const { makeClassInvoker, scopePerRequest } = await import('@scopewire/express')
    const { startWebRoot } = await import('../contenders/scopewire.js')
    const ambient = variant.ambient ? await import('@scopewire/core/ambient') : undefined
    return {
      middleware: [
        scopePerRequest(await startWebRoot(app, variant), ambient && { ambient: true }),
        (req, _res, next) => {
          const scope = ambient ? ambient.currentScope() : req.scope
          scope.registerValue({ currentUser: authenticate(req) })
          next()
        },
      ],
      handlerOf: (entry) => makeClassInvoker(entry.Class)('express'),
    }
  },

  async awilix(app, { mode }) {
    const { asValue } = await import('awilix')
    const { makeClassInvoker, scopePerRequest } = await import('awilix-express')
    const { createRoot, serially } = await import('../contenders/awilix.js')
    return {
      middleware: [
        scopePerRequest(createRoot(app, mode)),
        (req, res, next) => {
          req.container.register({ currentUser: asValue(authenticate(req)) })
          // awilix-express leaves disposal to the app.
          res.on('close', () => req.container.dispose(serially))
          next()
        },
      ],
      handlerOf: (entry) => makeClassInvoker(entry.Class)('express'),
    }
  },
}

/** @type {(app: App, setup: Setup) => Promise<import('node:http').RequestListener>} */
export async function createListener(app, setup) {
  const { middleware, handlerOf } = await wirings[setup.contenderId](app, setup)
  const server = express().use(middleware)
  for (const entry of app.entries) server.get(`/${entry.key}`, handlerOf(entry))
  return server
}
