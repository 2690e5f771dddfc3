// Work that an app does once. Each repeat gets classes that the contender has never seen.
import assert from 'node:assert/strict'
import { createChecker } from '../app/check.js'
import { loadApp } from '../app/load.js'
import { summarise } from '../report/statistics.js'
import { gc } from './gc.js'

/**
 * @import { App } from '../app/load.js'
 * @import { Sampler, Setup, Workload } from './index.js'
 */

/** @type {<T>(work: () => T) => { result: T, ns: number }} */
function timeOnce(work) {
  // Twice, to move the new classes out of the young generation at nobody's expense.
  gc({ type: 'minor' })
  gc({ type: 'minor' })
  const start = process.hrtime.bigint()
  const result = work()
  return { result, ns: Number(process.hrtime.bigint() - start) }
}

/** @type {(setup: Setup, measure: (app: App) => number) => Sampler} */
function repeatOnNewClasses({ graph, mode }, measure) {
  return async (ms) => {
    const end = performance.now() + ms
    const times = []
    do times.push(measure(await loadApp(graph, mode.style)))
    while (performance.now() < end)
    // The median, since loading classes sets off full collections that aren't the contender's.
    return { total: summarise(times).median * times.length, count: times.length }
  }
}

/** @type {Workload} */
export async function register(setup) {
  return repeatOnNewClasses(setup, (app) => {
    const [entry] = app.entries
    const { result, ns } = timeOnce(() => setup.contender.register(app, setup.mode)(entry))
    createChecker(app)([{ key: entry.key, instance: result }])
    return ns
  })
}

/** @type {Workload} */
export async function validate(setup) {
  const { createRoot } = await import('../contenders/scopewire.js')
  const { services } = await loadApp(setup.graph, setup.mode.style)
  assert.throws(() => createRoot(services.slice(1)).validate(), { name: 'ValidationError' })

  return repeatOnNewClasses(setup, (app) => {
    const root = createRoot(app.services)
    const { result, ns } = timeOnce(() => root.validate())
    assert.equal(result.unchecked.length, 0, 'validate() left services unchecked')
    return ns
  })
}
