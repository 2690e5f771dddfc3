// What really serves a request behind a guard: file servers, routers and express-ws.
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import http from 'node:http'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import Router15 from '@koa/router'
import expressWs from 'express-ws'
import koaMount from 'koa-mount'
import KoaRouter from 'koa-router'
import Router12 from 'koa-router12'
import Router13 from 'koa-router13'
import Router14 from 'koa-router14'
import koaStatic from 'koa-static'
import { afterAll, onTestFinished } from 'vitest'

/** `plus` is what a route gets for `a+b`, and `rest` is how it spells a wildcard. */
export const koaRouters = [
  { name: '@koa/router 12', Router: Router12, plus: 'a+b', rest: '(.*)' },
  { name: '@koa/router 13', Router: Router13, plus: 'a b', rest: ':rest*' },
  { name: '@koa/router 14', Router: Router14, plus: 'a b', rest: '*rest' },
  { name: '@koa/router 15', Router: Router15, plus: 'a+b', rest: '*rest' },
  { name: 'koa-router 14', Router: KoaRouter, plus: 'a b', rest: '*rest' },
]

/** A folder in which each file holds its own path. It is removed after the test file. */
export function folderOf(files) {
  const root = mkdtempSync(join(tmpdir(), 'scopewire-guards-'))
  afterAll(() => rmSync(root, { recursive: true }))
  for (const file of files) {
    mkdirSync(dirname(join(root, file)), { recursive: true })
    writeFileSync(join(root, file), file)
  }
  return root
}

export const filesIn = (framework, root) =>
  framework.isKoa ? koaStatic(root) : framework.module.static(root)

/** Mounts at a path that is cut from the URL. */
export const mountAt = (framework, app, path, ...middlewares) =>
  framework.isKoa ? app.use(koaMount(path, middlewares)) : app.use(path, ...middlewares)

/** Serves what `build(app)` sets up. Gives a function from a target to the first frame's text. */
export async function serveSockets(framework, build) {
  const app = framework.createApp()
  const server = http.createServer(app)
  build(app, expressWs(app, server, { leaveRouterUntouched: true }))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => new Promise((resolve) => server.close(resolve)))
  const headers = {
    connection: 'Upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': 13,
    'sec-websocket-key': Buffer.alloc(16).toString('base64'),
  }
  // By hand, because WebSocket clients tidy the target.
  return async (path) => {
    const { port } = server.address()
    const request = http.get({ host: '127.0.0.1', port, path, headers })
    const [, socket, head] = await once(request, 'upgrade')
    const frame = head.length > 0 ? head : (await once(socket, 'data'))[0]
    socket.destroy()
    const isText = frame[0] === 0x81
    return isText ? frame.subarray(2, 2 + frame[1]).toString() : 'closed'
  }
}
