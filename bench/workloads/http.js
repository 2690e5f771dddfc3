// This process is the server, and its CPU time is the measure. A child process sends the load.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import { checkLedger } from '../app/check.js'
import { loadApp } from '../app/load.js'
import { startChild } from '../harness/child.js'
import { keepApart } from '../harness/cores.js'

function cpuTime() {
  const { user, system } = process.cpuUsage()
  return (user + system) * 1000
}

/** @type {(framework: 'koa' | 'express') => import('./index.js').Workload} */
export const overHttp = (framework) => async (setup) => {
  const app = await loadApp(setup.graph, setup.mode.style)
  const { createListener } = await import(`../http/${framework}.js`)
  // Connections wait while the other servers take their turns.
  const server = createServer({ keepAliveTimeout: 0 }, await createListener(app, setup))
  await once(server.listen(0, '127.0.0.1'), 'listening')

  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address())
  const routes = app.entries.map(({ key }) => key)
  const client = startChild(new URL('../http/client.js', import.meta.url), [`${port}`, ...routes])
  await client.ready
  keepApart(process.pid, client.pid)
  let requests = 0
  // Counted from the last turn's end, since a collection that began in it goes on in other threads.
  let spent = cpuTime()

  return async (ms) => {
    const { count } = await client.ask(ms)
    const before = spent
    spent = cpuTime()
    requests += count
    // The last scopes may close just after their replies arrive.
    if (app.ledger.closed < requests) await setTimeout(50)
    checkLedger(app.ledger, requests, setup.variant.commit)
    return { total: spent - before, count }
  }
}
