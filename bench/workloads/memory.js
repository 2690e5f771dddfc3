// Heap bytes, the services' own included: hand wiring shows how many those are.
import { setImmediate } from 'node:timers/promises'
import { GCProfiler, getHeapStatistics } from 'node:v8'
import { checkLedger, createChecker } from '../app/check.js'
import { loadApp } from '../app/load.js'
import { gc } from './gc.js'
import { timeLoop, users } from './loop.js'
import { requestBatch } from './request.js'

/** @import { Workload } from './index.js' */

const heapUsed = () => getHeapStatistics().used_heap_size

async function liveBytes() {
  await setImmediate()
  gc()
  return heapUsed()
}

/**
 * The heap's growth over each batch, plus whatever the collector freed meanwhile.
 * @type {Workload}
 */
export async function allocated({ contender, mode, graph, variant }) {
  const app = await loadApp(graph, mode.style)
  const batch = requestBatch(app, await contender.scopes(app, mode, variant))
  let bytes = 0

  /** @type {import('./loop.js').Batch} */
  async function weighedBatch(from, to, kept) {
    const profiler = new GCProfiler()
    profiler.start()
    const before = heapUsed()
    await batch(from, to, kept)
    bytes += heapUsed() - before
    for (const { beforeGC, afterGC } of profiler.stop().statistics) {
      bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize
    }
  }

  const sample = timeLoop(app, weighedBatch, (requests) => checkLedger(app.ledger, requests))
  return async (ms) => {
    bytes = 0
    const { count } = await sample(ms)
    return { total: bytes, count }
  }
}

const MAX_OPEN = 10_000

/**
 * What stays reachable while many requests are under way, each with its scope and its handler.
 * @type {Workload}
 */
export async function held({ contender, mode, graph, variant }) {
  const app = await loadApp(graph, mode.style)
  const { open, resolve, close } = await contender.scopes(app, mode, variant)
  const check = createChecker(app)
  const entryOf = (/** @type {number} */ n) => app.entries[n % app.entries.length]
  const userOf = (/** @type {number} */ n) => users[n % users.length]
  let requests = 0

  return async (ms) => {
    const scopes = new Array(MAX_OPEN).fill(null)
    const handlers = new Array(MAX_OPEN).fill(null)
    const before = await liveBytes()
    const end = performance.now() + ms
    let count = 0
    do {
      scopes[count] = open(userOf(count))
      handlers[count] = resolve(scopes[count], entryOf(count))
    } while (++count < MAX_OPEN && performance.now() < end)
    const total = (await liveBytes()) - before

    for (const scope of scopes.slice(0, count)) await close(scope)
    const results = handlers.slice(0, count)
    check(results.map((instance, n) => ({ key: entryOf(n).key, instance, user: userOf(n) })))
    requests += count
    checkLedger(app.ledger, requests)
    // A suspended function can keep its locals alive into the next sample's baseline.
    for (const list of [scopes, handlers, results]) list.fill(null)
    return { total, count }
  }
}
