// The framework versions that every adapter test runs on.
import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import Router from '@koa/router'
import * as expressAdapter from '@scopewire/express'
import * as koaAdapter from '@scopewire/koa'
import express5 from 'express'
import express4 from 'express4'
import Koa3 from 'koa'
import Koa2 from 'koa2'
import { onTestFinished } from 'vitest'

function onExpress(name, express) {
  return {
    name,
    isKoa: false,
    adapter: expressAdapter,
    /** The framework's own export. */
    module: express,
    createApp: () => express(),
    createRouter: (options?) => express.Router(options),
  }
}

function onKoa(name, Koa) {
  return {
    name,
    isKoa: true,
    adapter: koaAdapter,
    module: Koa,
    createApp: () => Object.assign(new Koa(), { silent: true }),
    createRouter: (options?) => new Router(options),
  }
}

export const expresses = [onExpress('Express 4', express4), onExpress('Express 5', express5)]
export const koas = [onKoa('Koa 2', Koa2), onKoa('Koa 3', Koa3)]
/** For `describe.each(frameworks)('$name', (framework) => ...)`. */
export const frameworks = [...expresses, ...koas]
/** The same, and Koa on HTTP/2. */
export const servers = [
  ...frameworks.map((framework) => ({ name: framework.name, framework, http2: false })),
  ...koas.map((framework) => ({ name: `${framework.name} on HTTP/2`, framework, http2: true })),
]

/** Serves an Express or Koa app on a free loopback port until the current test ends. */
export async function serve(app, options: { http2?: boolean } = {}) {
  const listener = typeof app === 'function' ? app : app.callback()
  const server = options.http2 ? http2.createServer(listener) : http.createServer(listener)
  const sockets = new Set()
  server.on('connection', (socket) => sockets.add(socket))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(async () => {
    for (const socket of sockets) socket.destroy()
    await new Promise((resolve) => server.close(resolve))
  })
  const { port } = server.address()
  return { server, port, url: `http://127.0.0.1:${port}` }
}
