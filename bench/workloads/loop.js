// What the looping workloads share: rotation, kept results, and the clock.
import { setImmediate } from 'node:timers/promises'
import { createChecker } from '../app/check.js'

/**
 * @import { App, Instance, User } from '../app/load.js'
 * @import { Sampler } from './index.js'
 */

/** The last 256 results stay reachable: enough to stop them being optimised away, and to check every route. */
export const KEPT = 256

/** @type {User[]} A prime number of them, so that no route keeps meeting the same user. */
export const users = Array.from({ length: 251 }, (_, id) => ({ id }))

/**
 * Does operations `from` to `to`. Operation `n` takes entry `n` and user `n`, both wrapping around,
 * and stores its result in `kept[n % KEPT]`.
 * @typedef {(from: number, to: number, kept: Instance[]) => Promise<void> | void} Batch
 */

const BATCH_NS = 2e6
// Counters stay small integers, or V8 would recompile the loop halfway through a long profile.
const COUNTER_LIMIT = 2 ** 29

/** @type {(app: App, batch: Batch, checkTotal?: (operations: number) => void) => Sampler} */
export function timeLoop(app, batch, checkTotal) {
  const check = createChecker(app)
  const kept = Array.from({ length: KEPT }, () => ({}))
  let size = 16
  let next = 0
  let operations = 0

  return async (ms) => {
    if (next > COUNTER_LIMIT) next = 0
    const first = next
    let total = 0
    while (total < ms * 1e6) {
      const start = process.hrtime.bigint()
      await batch(next, next + size, kept)
      // A server returns to the event loop too. That is timed, since V8 collects garbage there.
      await setImmediate()
      const elapsed = Number(process.hrtime.bigint() - start)
      total += elapsed
      next += size
      if (elapsed < BATCH_NS / 2) size *= 2
    }

    const count = next - first
    const results = Array.from({ length: Math.min(count, KEPT) }, (_, back) => {
      const n = next - 1 - back
      const { key } = app.entries[n % app.entries.length]
      return { key, instance: kept[n % KEPT], user: users[n % users.length] }
    })
    check(results)
    operations += count
    checkTotal?.(operations)
    return { total, count }
  }
}
