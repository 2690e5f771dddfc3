import { asAsync } from '@scopewire/core'
import { afterEach, beforeEach, expect, vi } from 'vitest'

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
export const pass = (ms) => vi.advanceTimersByTimeAsync(ms)

export function poolOf(size, timeoutMs) {
  const queue = []
  const turn = () =>
    new Promise((resolve, reject) => {
      queue.push(resolve)
      if (timeoutMs === undefined) return
      setTimeout(() => {
        if (queue.includes(resolve)) queue.splice(queue.indexOf(resolve), 1)
        reject(new Error('No connection'))
      }, timeoutMs)
    })
  const pool = {
    out: 0,
    async connect() {
      if (pool.out === size) await turn()
      else pool.out++
      return { isOpen: true }
    },
    release(conn) {
      if (!conn.isOpen) throw new Error('Released twice')
      conn.isOpen = false
      if (queue.length > 0) queue.shift()()
      else pool.out--
    },
    async query() {
      const conn = await pool.connect()
      await sleep(5)
      pool.release(conn)
    },
  }
  return pool
}

export class Api {
  constructor(deps) {
    this.deps = deps
  }

  async list(queries = 3) {
    for (let query = 0; query < queries; query++) await this.deps.pool.query()
    return 'listed'
  }

  read() {
    return this.deps.store
  }
}

export const connection = (pool) => asAsync(() => pool.connect()).disposer(pool.release)
export const session = asAsync(async ({ conn }) => conn).disposer((conn) => {
  if (!conn.isOpen) throw new Error('Closed out of order')
})

/** Fakes the clock for each test of a file, and gives a spy on process warnings. */
export function watchWarnings() {
  const warned = vi.fn()
  beforeEach(() => {
    vi.useFakeTimers()
    warned.mockClear()
    vi.spyOn(process, 'emitWarning').mockImplementation(warned)
    vi.spyOn(console, 'error')
  })
  afterEach(() => {
    expect(console.error).not.toHaveBeenCalled()
    vi.useRealTimers()
    vi.restoreAllMocks()
  })
  return warned
}
