// Resolve each entry in turn from the root.
import { loadApp } from '../app/load.js'
import { KEPT, timeLoop } from './loop.js'

/** @type {import('./index.js').Workload} */
export async function resolve({ contender, mode, graph }) {
  const app = await loadApp(graph, mode.style)
  const { entries } = app
  const resolveEntry = contender.register(app, mode)
  return timeLoop(app, (from, to, kept) => {
    // A division per step would cost about as much as a cached singleton does.
    let index = from % entries.length
    for (let n = from; n < to; n++) {
      kept[n & (KEPT - 1)] = resolveEntry(entries[index])
      if (++index === entries.length) index = 0
    }
  })
}
