// Preloaded into each example process, to report its pool and heap without changing its code.
import { subscribe } from 'node:diagnostics_channel'
import { getHeapSpaceStatistics } from 'node:v8'
import pg from 'pg'

const pools = new Set()
const { connect } = pg.Pool.prototype
pg.Pool.prototype.connect = function (...args) {
  pools.add(this)
  return connect.apply(this, args)
}

let requests = 0
subscribe('http.server.request.start', () => requests++)

const sum = (items, figure) => [...items].reduce((total, item) => total + figure(item), 0)

const figures = {
  pool: () => ({
    pools: pools.size,
    checkedOut: sum(pools, (pool) => pool.totalCount - pool.idleCount + pool.waitingCount),
  }),
  heap() {
    globalThis.gc()
    globalThis.gc()
    // Machine code grows as the optimiser warms up, and can't hold a request.
    const spaces = getHeapSpaceStatistics().filter(({ space_name }) => !/code/.test(space_name))
    return { requests, bytes: sum(spaces, (space) => space.space_used_size) }
  },
}

process.on('message', (name) => process.send(figures[name]()))
// The example must exit by itself, and must not outlive the soak.
process.on('disconnect', () => process.exit(1))
process.channel.unref()
