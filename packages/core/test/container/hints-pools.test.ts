// An unread hint must not starve a pool that would have been enough without it.
import { asAsync, asClass, asFunction, asTransaction, asValue } from '@scopewire/core'
import { describe, expect, it, vi } from 'vitest'
import { thrown, wire } from './helpers.js'
import { Api, connection, pass, poolOf, session, sleep, watchWarnings } from './pools.js'

const warned = watchWarnings()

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
  [
    "a plain service's transient",
    (pool) => ({ conn: connection(pool), store: asFunction(({ conn }) => conn).scoped() }),
  ],
])('an unread hint of %s', (_what, services) => {
  function setUp(size, timeoutMs) {
    const pool = poolOf(size, timeoutMs)
    const root = wire({
      pool: asValue(pool),
      api: asClass(Api).scoped(),
      unrelated: asAsync(async () => 1).singleton(),
      ...services(pool),
    })
    const run = (use) => root.withScope({}, async (job) => use(await job.resolveAsync('api'), job))
    return { pool, root, run }
  }

  /** Gives what the jobs have returned so far. */
  function runMany(run, count, use = (api) => api.list()) {
    const results = []
    const keep = (result) => results.push(result)
    for (let job = 0; job < count; job++) run(use).then(keep, ({ message }) => keep(message))
    return results
  }

  it.each([
    [1, 2],
    [2, 3],
    [10, 200],
  ])('holds up a pool of %i with %i jobs once, for 4 s', async (size, count) => {
    const { pool, run } = setUp(size, 5000)
    const listed = runMany(run, count)
    await pass(4900)
    expect(listed).toEqual(Array(count).fill('listed'))

    const next = runMany(run, 1)
    await pass(15)
    expect([next, pool.out]).toEqual([['listed'], 0])
    expect(warned).toHaveBeenCalledOnce()
    expect(warned.mock.calls[0][1]).toMatchObject({ code: 'UNREAD_HINT' })
    expect(warned.mock.calls[0][0]).toMatch(/^"(store|conn)" was opened .* \.needs\("\1"\)/)
  })

  it.each([1, 4])('holds up %i long jobs with nobody behind once, for 30 s', async (size) => {
    const { pool, run } = setUp(size)
    for (const holdMs of [30_000, 0, 0]) {
      const listed = runMany(run, size, (api) => api.list(1000))
      await pass(holdMs + 5100)
      expect([listed, pool.out, vi.getTimerCount()]).toEqual([Array(size).fill('listed'), 0, 0])
    }
    expect(warned).toHaveBeenCalledOnce()
  })

  it("fails only the first jobs if the pool doesn't wait that long", async () => {
    const { run } = setUp(2, 2000)
    const first = runMany(run, 2)
    await pass(2100)
    const second = runMany(run, 2)
    await pass(15)
    expect([first[0], second]).toEqual(['No connection', ['listed', 'listed']])
  })

  it('gives way to a nested job', async () => {
    const { run } = setUp(1)
    const done = vi.fn()
    run((_api, job) => job.withScope({}, (inner) => inner.resolveAsync('store'))).then(done)
    await pass(30_001)
    expect(done).toHaveBeenCalledOnce()
  })

  it.each([4500, 8500, 29_000])('is there for a first read after %i ms', async (ms) => {
    const { pool, run } = setUp(1)
    const reading = run((api) => sleep(ms).then(() => api.read().isOpen))
    await pass(ms)
    expect([await reading, pool.out]).toEqual([true, 0])
    expect(warned).not.toHaveBeenCalled()
  })

  it('is missed once after a job that was only slow', async () => {
    const { run } = setUp(100)
    run(() => sleep(30_500))
    await pass(31_000)
    expect((await run((api) => thrown(() => api.read()))).code).toBe('ASYNC_NOT_READY')
    expect(await run((api) => api.read().isOpen)).toBe(true)
  })

  it('gives way in a scope that is waiting for its work to end', async () => {
    const scope = setUp(1).root.createScope()
    scope.waitUntil(sleep(100).then(async () => (await scope.resolveAsync('api')).list()))
    const disposed = vi.fn()
    scope.dispose().then(disposed)
    await pass(30_200)
    expect(disposed).toHaveBeenCalledOnce()
  })

  it('is learnt about though each job registers it anew', async () => {
    const pool = poolOf(2, 10_000)
    const root = wire({ pool: asValue(pool), api: asClass(Api).scoped() })
    const run = (use) =>
      root.withScope({}, async (job) => use(await job.register(services(pool)).resolveAsync('api')))
    for (const ms of [4100, 100]) {
      const listed = runMany(run, 3)
      await pass(ms)
      expect(listed).toEqual(Array(3).fill('listed'))
    }
    expect(warned).toHaveBeenCalledOnce()
  })

  it('never gives way once the container has read a hint', async () => {
    const { run } = setUp(1)
    await run((api) => api.read())
    const read = runMany(run, 2, (api) => sleep(3_600_000).then(() => api.read().isOpen))
    await pass(3_600_000)
    expect(read).toContain(true)
    expect(warned).not.toHaveBeenCalled()
  })

  it('is missed only once', async () => {
    const { run } = setUp(1)
    const late = (api) => sleep(31_000).then(() => api.read().isOpen)
    for (const expected of [expect.stringMatching(/is async and not ready.*\.needs/s), true]) {
      const read = runMany(run, 1, late)
      await pass(31_000)
      expect(read).toEqual([expected])
    }
  })

  it("isn't brought back by a miss of something else", async () => {
    const { root, run } = setUp(1)
    runMany(run, 2)
    await pass(4900)
    expect(thrown(() => root.resolve('unrelated')).code).toBe('ASYNC_NOT_READY')
    const listed = runMany(run, 1)
    await pass(15)
    expect(listed).toEqual(['listed'])
  })

  it('stays open once it has been read', async () => {
    const { run } = setUp(1)
    const reading = run(async (api) => {
      const conn = api.read()
      await sleep(40_000)
      return conn.isOpen
    })
    await pass(40_000)
    expect(await reading).toBe(true)
  })

  it('is opened again once it has been missed', async () => {
    const { run } = setUp(1)
    runMany(run, 2)
    await pass(4900)
    expect((await run((api) => thrown(() => api.read()))).code).toBe('ASYNC_NOT_READY')
    expect(await run((api) => api.read().isOpen)).toBe(true)
  })

  it('frees the pool of scopes that nobody disposes', async () => {
    const { pool, root } = setUp(2)
    const built = vi.fn()
    for (let scope = 0; scope < 5; scope++) root.createScope().resolveAsync('api').then(built)
    await pass(4900)
    expect([built.mock.calls.length, pool.out]).toEqual([5, 0])
  })

  it('leaves no timer behind its job', async () => {
    await setUp(1).run(() => {})
    expect(vi.getTimerCount()).toBe(0)
  })
})

describe('beside an unread connection', () => {
  function run(services, use) {
    const api = asFunction((deps) => ({ other: () => deps.other, store: () => deps.store }))
    const root = wire({ api, ...services })
    return root.withScope({}, async (job) => use(await job.resolveAsync('api')))
  }

  it.each(['scoped', 'transient'])(
    "a factory's %s connection isn't closed under it",
    async (lifetime) => {
      const seen = []
      const pool = poolOf(9)
      const store = asAsync(({ conn }) => sleep(70_000).then(() => seen.push(conn.isOpen))).scoped()
      const conn = connection(pool)[lifetime]()
      run({ other: connection(pool).scoped(), conn, store }, () => sleep(60_000))
      await pass(65_000)
      expect(pool.out).toBe(1)
      await pass(30_000)
      expect([seen, pool.out]).toEqual([[true], 0])
    },
  )

  it("a hint that never settles doesn't use up the connection's time", async () => {
    const other = asAsync(() => new Promise(() => {})).scoped()
    const read = vi.fn()
    run({ other, store: connection(poolOf(1)).scoped() }, (api) =>
      sleep(100).then(() => read(api.store().isOpen)),
    )
    await pass(30_200)
    expect(read).toHaveBeenCalledWith(true)
  })

  it.each([
    ['a transaction', (make) => asTransaction(() => (use) => use(make()))],
    ['a transient with no hook', (make) => asAsync(async () => make())],
    [
      'a provider with only a committer',
      (make) =>
        asAsync(async () => make())
          .scoped()
          .committer(() => {}),
    ],
  ])('%s stays, while the connection gives way', async (_what, provide) => {
    const pool = poolOf(1)
    const make = vi.fn(() => ({}))
    const reading = run({ other: connection(pool).scoped(), store: provide(make) }, async (api) => {
      await pool.query()
      return api.store()
    })
    await pass(30_100)
    expect([await reading]).toEqual(make.mock.results.map(({ value }) => value))
    expect(warned.mock.calls.map(([message]) => message.split(' ')[0])).toEqual(['"other"'])
  })
})

it('takes a provider that is always slow for no dry pool', async () => {
  const store = asAsync(() => sleep(6000).then(() => 'open'))
    .scoped()
    .disposer(() => {})
  const root = wire({ store, api: asClass(Api) })
  const read = []
  for (const startMs of [0, 7000]) {
    sleep(startMs).then(() =>
      root.withScope({}, async (job) => {
        const api = await job.resolveAsync('api')
        await sleep(10_000)
        read.push(api.read())
      }),
    )
  }
  await pass(24_000)
  expect(read).toEqual(['open', 'open'])
})

it('keeps the process alive for a job that it holds up, but not for a scope alone', async () => {
  const timers = vi.spyOn(globalThis, 'setTimeout')
  const isAlive = () => timers.mock.results.at(-1).value.hasRef()
  const root = wire({ store: connection(poolOf(2)).scoped(), api: asClass(Api) })
  await root.createScope().resolveAsync('api')
  expect(isAlive()).toBe(false)
  expect(await root.withScope({}, (job) => job.resolveAsync('api').then(isAlive))).toBe(true)
  timers.mockRestore()
})

it.each([
  ['a transaction', asTransaction(() => (use) => use({ isOpen: true }))],
  ['a singleton', connection(poolOf(1)).singleton()],
])('%s never gives way', async (_what, store) => {
  const root = wire({ store, api: asClass(Api) })
  const reading = root.withScope({}, async (job) => {
    const api = await job.resolveAsync('api')
    await sleep(31_000)
    return api.read().isOpen
  })
  await pass(31_000)
  expect(await reading).toBe(true)
})
