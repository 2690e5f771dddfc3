import { once } from 'node:events'
import { createServer } from 'node:http'
import * as forExpress from '@scopewire/express'
import * as forKoa from '@scopewire/koa'
import express from 'express'
import Koa from 'koa'
import { onTestFinished } from 'vitest'

/** Each makes an app with one controller. `handle(scope, res, path)` gives the status, or none. */
export const frameworks = {
  Express(container, handle, errors) {
    const { controller, scopePerRequest } = forExpress
    return express()
      .use(scopePerRequest(container, { onError: (error) => errors.push(error) }))
      .use(
        controller(async (_, req, res) => {
          const status = await handle(req.scope, res, req.path)
          if (!res.headersSent) res.status(status ?? 201).json({})
        }),
      )
      .use((error, _req, res, _next) => {
        errors.push(error)
        res.status(error.status ?? 500).end()
      })
  },

  Koa(container, handle, errors) {
    const { controller, scopePerRequest } = forKoa
    const app = new Koa()
    app.on('error', (error) => errors.push(error))
    app.use(scopePerRequest(container, { onError: (error) => errors.push(error) }))
    app.use(
      controller(async (_, ctx) => {
        const status = await handle(ctx.state.container, ctx.res, ctx.path)
        if (ctx.res.headersSent) ctx.respond = false
        else Object.assign(ctx, { status: status ?? 201, body: {} })
      }),
    )
    return app.callback()
  },
}

export async function listen(app) {
  const server = createServer(app).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close().closeAllConnections())
  await once(server, 'listening')
  return `http://127.0.0.1:${server.address().port}`
}

/** Serves `handle` for the rest of the test. `post` resolves to a complete response's status. */
export async function serve(framework, container, handle) {
  const errors = []
  const origin = await listen(frameworks[framework](container, handle, errors))
  async function post(path = '/', init = {}) {
    const response = await fetch(origin + path, { method: 'POST', ...init })
    await response.text()
    return response.status
  }
  return { origin, post, errors }
}
