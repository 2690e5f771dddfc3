// An unread hint must not starve a pool that would have been enough without it.
import { asAsync, asClass, asFunction, asTransaction, asValue } from '@scopewire/core'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { thrown, wire } from './helpers.js'

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
const pass = (ms) => vi.advanceTimersByTimeAsync(ms)

function poolOf(size) {
  const queue = []
  const pool = {
    out: 0,
    async connect() {
      if (pool.out === size) await new Promise((resolve) => queue.push(resolve))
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

class Api {
  constructor(deps) {
    this.deps = deps
  }

  async list() {
    for (let query = 0; query < 3; query++) await this.deps.pool.query()
    return 'listed'
  }

  read() {
    return this.deps.store
  }
}

const connection = (pool) => asAsync(() => pool.connect()).disposer(pool.release)
const session = asAsync(async ({ conn }) => conn).disposer((conn) => {
  if (!conn.isOpen) throw new Error('Closed out of order')
})

let warned
beforeEach(() => {
  vi.useFakeTimers()
  warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  vi.spyOn(console, 'error')
})
afterEach(() => {
  expect(console.error).not.toHaveBeenCalled()
  vi.useRealTimers()
  vi.restoreAllMocks()
})

describe.each([
  ['a scoped provider', (pool) => ({ store: connection(pool).scoped() })],
  ['a transient provider', (pool) => ({ store: connection(pool) })],
  [
    'what a provider takes',
    (pool) => ({ conn: connection(pool).scoped(), store: session.scoped() }),
  ],
  ["a provider's transient", (pool) => ({ conn: connection(pool), store: session.scoped() })],
  [
    'what a plain service takes',
    (pool) => ({ conn: connection(pool).scoped(), store: asFunction(({ conn }) => conn).scoped() }),
  ],
])('an unread hint of %s', (_what, services) => {
  function setUp(size) {
    const pool = poolOf(size)
    const root = wire({ pool: asValue(pool), api: asClass(Api).scoped(), ...services(pool) })
    const run = (use) => root.withScope({}, async (job) => use(await job.resolveAsync('api'), job))
    return { pool, root, run }
  }

  it.each([
    [1, 1],
    [2, 2],
    [2, 3],
    [10, 200],
  ])('holds up a pool of %i with %i jobs once, for 8 s', async (size, count) => {
    const { pool, run } = setUp(size)
    const listed = []
    const list = () => run((api) => api.list()).then((result) => listed.push(result))
    for (let job = 0; job < count; job++) list()
    await pass(9500)
    expect(listed).toEqual(Array(count).fill('listed'))

    list()
    await pass(15)
    expect([listed.length, pool.out, vi.getTimerCount()]).toEqual([count + 1, 0, 0])
    expect(warned).toHaveBeenCalledOnce()
    expect(warned.mock.calls[0][1]).toMatchObject({ code: 'UNREAD_HINT' })
    expect(warned.mock.calls[0][0]).toMatch(/^"(store|conn)" was opened .* \.needs\("\1"\)/)
  })

  it('gives way to a nested job', async () => {
    const { run } = setUp(1)
    const done = vi.fn()
    run((_api, job) => job.withScope({}, (inner) => inner.resolveAsync('store'))).then(done)
    await pass(8001)
    expect(done).toHaveBeenCalledOnce()
  })

  it.each([7000, 10_000, 60_000, 3_600_000])(
    'is there for a first read after %i ms',
    async (ms) => {
      const { pool, run } = setUp(1)
      const reading = run((api) => sleep(ms).then(() => api.read().isOpen))
      await pass(ms)
      expect([await reading, pool.out]).toEqual([true, 0])
      expect(warned).not.toHaveBeenCalled()
    },
  )

  it('never gives way once the container has read a hint', async () => {
    const { run } = setUp(1)
    await run((api) => api.read())
    const reading = run((api) => sleep(8500).then(() => api.read().isOpen))
    await pass(8500)
    expect(await reading).toBe(true)
  })

  it('stays open once it has been read', async () => {
    const { run } = setUp(1)
    const reading = run(async (api) => {
      const conn = api.read()
      await sleep(20_000)
      return conn.isOpen
    })
    await pass(20_000)
    expect(await reading).toBe(true)
  })

  it('is opened again once it has been missed', async () => {
    const { run } = setUp(1)
    run((api) => api.list())
    await pass(9500)
    expect((await run((api) => thrown(() => api.read()))).code).toBe('ASYNC_NOT_READY')
    expect(await run((api) => api.read().isOpen)).toBe(true)
  })

  it('frees the pool of scopes that nobody disposes', async () => {
    const { pool, root } = setUp(2)
    const built = vi.fn()
    for (let scope = 0; scope < 5; scope++) root.createScope().resolveAsync('api').then(built)
    await pass(9500)
    expect([built.mock.calls.length, pool.out]).toEqual([5, 0])
  })

  it('leaves no timer behind its job', async () => {
    await setUp(1).run(() => {})
    expect(vi.getTimerCount()).toBe(0)
  })
})

it('closes nothing under a factory that is using it', async () => {
  const store = asAsync(({ conn }) => sleep(12_000).then(() => conn.isOpen)).scoped()
  const api = asFunction((deps) => ({ conn: () => deps.conn, store: () => deps.store }))
  const root = wire({ conn: connection(poolOf(1)).scoped(), store, api })
  const reading = root.withScope({}, async (job) => (await job.resolveAsync('api')).store())
  await pass(12_000)
  expect(await reading).toBe(true)
})

it.each([
  ['a transaction', asTransaction(() => (use) => use({ isOpen: true }))],
  ['a singleton', connection(poolOf(1)).singleton()],
])('%s never gives way', async (_what, store) => {
  const root = wire({ store, api: asClass(Api) })
  const reading = root.withScope({}, async (job) => {
    const api = await job.resolveAsync('api')
    await sleep(8500)
    return api.read().isOpen
  })
  await pass(8500)
  expect(await reading).toBe(true)
})
