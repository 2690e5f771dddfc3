import { once } from 'node:events'
import { asValue } from '@scopewire/awilix'
import * as onExpress from '@scopewire/awilix-express'
import * as onKoa from '@scopewire/awilix-koa'
import * as nativeExpress from '@scopewire/express'
import * as nativeKoa from '@scopewire/koa'
import express from 'express'
import Koa from 'koa'
import { onTestFinished } from 'vitest'

export const adapters = [
  {
    ...onExpress,
    name: 'Express',
    native: nativeExpress,
    createApp: () => express(),
    scopeOf: ([req]) => req.container,
    reply: ([, res], body) => res.send(body),
    plain: (answer) => (req, res) => res.send(answer(req.container, res)),
  },
  {
    ...onKoa,
    name: 'Koa',
    native: nativeKoa,
    createApp: () => Object.assign(new Koa(), { silent: true }),
    scopeOf: ([ctx]) => ctx.state.container,
    reply([ctx], body) {
      ctx.body = body
    },
    plain: (answer) => (ctx) => {
      ctx.body = answer(ctx.state.container, ctx.res)
    },
  },
]

export function appWith(adapter, container, ...handlers) {
  const app = adapter.createApp().use(adapter.scopePerRequest(container))
  app.use((...args) => {
    adapter.scopeOf(args).register({ user: asValue(args[0].get('x-user')) })
    return args.at(-1)()
  })
  for (const handler of handlers) app.use(handler)
  return app
}

/** Serves the handlers until the test ends, and gives a way to call them as a user. */
export async function serve(adapter, container, ...handlers) {
  const server = appWith(adapter, container, ...handlers).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => {
    server.close().closeAllConnections()
  })
  return async (user) => {
    const url = `http://127.0.0.1:${server.address().port}`
    const response = await fetch(url, { headers: { 'x-user': user } })
    return `${response.status} ${response.ok ? await response.text() : ''}`.trim()
  }
}
