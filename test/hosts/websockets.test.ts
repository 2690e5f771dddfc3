import { once } from 'node:events'
import http from 'node:http'
import { asInput } from '@scopewire/core'
import { Server as Engine } from 'engine.io'
import expressWs from 'express-ws'
import koaWebsocket from 'koa-websocket'
import { describe, expect, onTestFinished, test } from 'vitest'
import WebSocket from 'ws'
import { expresses, koas } from '../adapters/frameworks.js'
import { withTransaction } from '../adapters/support/app.js'

// Each runs `connected(socket, scope)` for a WebSocket, behind `scopePerRequest`.
const hosts = [
  ...expresses.map((framework) => ({
    name: `express-ws on ${framework.name}`,
    adapter: framework.adapter,
    serve(middleware, connected) {
      const app = framework.createApp()
      const server = http.createServer(app)
      expressWs(app, server)
      app.use(middleware).ws('/', (socket, req) => connected(socket, req.scope))
      return server.listen(0, '127.0.0.1')
    },
  })),
  ...koas.map((framework) => ({
    name: `koa-websocket on ${framework.name}`,
    adapter: framework.adapter,
    serve(middleware, connected) {
      const app = koaWebsocket(framework.createApp())
      app.ws.use(middleware)
      app.ws.use(
        framework.adapter.controller((_, ctx) => connected(ctx.websocket, ctx.state.container)),
      )
      return app.listen(0, '127.0.0.1')
    },
  })),
  {
    name: 'engine.io',
    adapter: expresses[0].adapter,
    path: '/engine.io/?EIO=4&transport=websocket',
    prefix: '4',
    serve(middleware, connected) {
      const [server, engine] = [http.createServer(), new Engine()]
      engine.attach(server)
      engine.use(middleware)
      engine.on('connection', (socket) => connected(socket, socket.request.scope))
      return server.listen(0, '127.0.0.1')
    },
  },
]

describe.each(hosts)('$name', ({ adapter, serve, path = '/', prefix = '' }) => {
  async function connect() {
    const transaction = withTransaction()
    const container = transaction.container.register({ user: asInput() })
    const options = { inputs: () => ({ user: 'ann' }), abortGraceMs: 600_000 }
    const server = serve(adapter.scopePerRequest(container, options), (socket, scope) => {
      scope.resolve('tx')
      socket.on('message', async (text) => {
        socket.send(await scope.withScope({}, ({ cradle }) => `${cradle.user}: ${text}`))
      })
    })
    await once(server, 'listening')
    const client = new WebSocket(`ws://127.0.0.1:${server.address().port}${path}`)
    onTestFinished(() => {
      client.terminate()
      server.close()
    })
    const heard = []
    client.on('message', (text) => heard.push(String(text)))
    await once(client, 'open')
    client.send(`${prefix}hello`)
    await expect.poll(() => heard).toContain(`${prefix}ann: hello`)
    return { ...transaction, client }
  }

  test('has a scope until the socket closes', async () => {
    const { client, log, disposed } = await connect()
    expect(log).toEqual([])
    client.close()
    expect(await disposed).toMatchObject({ committed: false })
  })

  test("doesn't block shutdown", async () => {
    const { container, log } = await connect()
    await container.dispose({ timeoutMs: Number.POSITIVE_INFINITY })
    expect(log).toEqual(['dispose'])
  })
})
