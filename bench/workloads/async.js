// A request whose transaction is begun, committed and released asynchronously.
import assert from 'node:assert/strict'
import { checkLedger } from '../app/check.js'
import { loadApp } from '../app/load.js'
import { KEPT, timeLoop, users } from './loop.js'

/** @type {import('./index.js').Workload} */
export async function asyncRequest({ contender, mode, graph, variant }) {
  assert(contender.asyncRequest, `${contender.about.name} has no async request`)
  const app = await loadApp(graph, mode.style)
  const { entries } = app
  const serve = await contender.asyncRequest(app, variant)
  return timeLoop(
    app,
    async (from, to, kept) => {
      for (let n = from; n < to; n++) {
        kept[n % KEPT] = await serve(users[n % users.length], entries[n % entries.length])
      }
    },
    (requests) => checkLedger(app.ledger, requests, true),
  )
}
