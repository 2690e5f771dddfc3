import { once } from 'node:events'
import { createServer, type RequestListener, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { printNodeConfigHelpIfRequested } from '@scopewire/core/node'
import { configOptions } from './config.js'
import { container } from './container.js'
import { createExpressApp } from './http/express.js'
import { createKoaApp } from './http/koa.js'
import { runWorker } from './jobs/worker.js'

const servers: Server[] = []

async function listen(app: RequestListener, port: number): Promise<string> {
  // Loopback only, as long as the tokens are a demo's.
  const server = createServer(app).listen(port, '127.0.0.1')
  servers.push(server)
  await once(server, 'listening')
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

async function serveUntilSignal(): Promise<void> {
  await container.start()
  const { config, rootLogger } = container.cradle
  const apps = { express: createExpressApp(container), koa: createKoaApp(container) }
  const express = await listen(apps.express, config.expressPort)
  const koa = await listen(apps.koa.callback(), config.koaPort)
  container.waitUntil(runWorker(container))

  // `on`, not `once`: under npm, one Ctrl-C arrives twice.
  const signal = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve))
  const alice = "-H 'Authorization: Bearer demo-alice'"
  console.log(`Express is on ${express} and Koa on ${koa}. Try:

curl ${alice} -H 'Content-Type: application/json' -d '{"title":"Buy milk"}' ${express}/todos
curl ${alice} ${koa}/todos
curl ${alice} -X POST ${express}/todos/1/complete
curl ${alice} -X DELETE ${koa}/todos/1
`)
  rootLogger.info({ signal: await signal }, 'Stopping')
}

async function stop(): Promise<void> {
  for (const server of servers) server.close()
  // Waits for the requests and jobs under way, then closes the queue and the database.
  await container.dispose().finally(() => {
    for (const server of servers) server.closeAllConnections()
  })
}

try {
  if (!printNodeConfigHelpIfRequested(configOptions)) await serveUntilSignal()
} catch (error) {
  console.error('Could not start:', (error instanceof Error && error.message) || error)
  process.exitCode = 1
} finally {
  await stop()
}
