// Open a scope, supply a user, resolve a route's handler, dispose.
import { checkLedger } from '../app/check.js'
import { loadApp } from '../app/load.js'
import { KEPT, timeLoop, users } from './loop.js'

/**
 * @import { App } from '../app/load.js'
 * @import { Scopes } from '../contenders/index.js'
 */

/**
 * One rule for all: a request is over when its disposal is. A promise is awaited before the next
 * request starts, and a contender that can dispose synchronously pays for no await.
 * @type {(app: App, scopes: Scopes) => import('./loop.js').Batch}
 */
export function requestBatch({ entries }, { open, resolve, close }) {
  /** @type {(n: number, kept: unknown[]) => Promise<unknown> | void} */
  function serve(n, kept) {
    const scope = open(users[n % users.length])
    kept[n % KEPT] = resolve(scope, entries[n % entries.length])
    return close(scope)
  }
  return async (from, to, kept) => {
    for (let n = from; n < to; n++) {
      const closing = serve(n, kept)
      if (closing !== undefined) await closing
    }
  }
}

/** @type {import('./index.js').Workload} */
export async function request({ contender, mode, graph, variant }) {
  const app = await loadApp(graph, mode.style)
  const scopes = await contender.scopes(app, mode, variant)
  const { open, resolve } = scopes
  const early = variant.middleware?.map((key) => ({ ...app.entries[0], key })) ?? []
  /** @type {Scopes['open']} */
  const openAndRunMiddleware = (user) => {
    const scope = open(user)
    for (const entry of early) resolve(scope, entry)
    return scope
  }
  const batch = requestBatch(app, early.length ? { ...scopes, open: openAndRunMiddleware } : scopes)
  return timeLoop(app, batch, (requests) => checkLedger(app.ledger, requests))
}
