// What does and doesn't show that an app needs its hints, and what may be closed around one.
import { asAsync, asClass, asFunction, asTransaction, asValue } from '@scopewire/core'
import { describe, expect, it, vi } from 'vitest'
import { thrown, wire } from './helpers.js'
import { Api, connection, pass, poolOf, sleep, watchWarnings } from './pools.js'

watchWarnings()

function setUp(pool, services) {
  const root = wire({ pool: asValue(pool), api: asClass(Api).scoped(), ...services })
  return (use = (api) => api.list(), key = 'api') =>
    root.withScope({}, async (job) => use(await job.resolveAsync(key), job))
}

async function resultAfter(ms, running) {
  let result = 'still running'
  running.then((value) => {
    result = value
  })
  await pass(ms)
  return result
}

describe.each(['scoped', 'transient'])('%s', (lifetime) => {
  it("services that are read don't make their own unread hints last", async () => {
    const pool = poolOf(1)
    const run = setUp(pool, {
      store: connection(pool),
      api: asClass(Api)[lifetime](),
      outer: asFunction((deps) => ({ list: () => deps.api.list() })),
    })
    expect(await resultAfter(30_100, run(undefined, 'outer'))).toBe('listed')
  })

  it('connections give way while a provider waits for its other dependency', async () => {
    const pool = poolOf(1)
    const made = vi.fn()
    const run = setUp(pool, {
      conn: connection(pool)[lifetime](),
      settings: asAsync(({ pool }) => sleep(1).then(pool.query)).scoped(),
      store: asAsync(async ({ conn, settings }) => made(conn, settings)).scoped(),
    })
    expect(await resultAfter(60_100, run())).toBe('listed')
    expect([made.mock.calls, pool.out]).toEqual([[], 0])
  })

  it.each([
    ['has read', async (deps) => ({ first: deps.conn, last: () => deps.conn })],
    ['has not read', async (deps) => ({ last: () => deps.conn })],
  ])('connections are there for the disposer of a provider that %s them', async (_how, make) => {
    const pool = poolOf(1)
    const seen = []
    const store = asAsync(make).disposer((made) =>
      sleep(1).then(() => seen.push(made.last().isOpen)),
    )
    const run = setUp(pool, { conn: connection(pool)[lifetime](), store: store.scoped() })
    expect(await resultAfter(30_100, run())).toBe('listed')
    expect(await resultAfter(100, run())).toBe('listed')
    expect(seen.every(Boolean) && seen.length > 0).toBe(true)
  })

  it('providers that miss a skipped hint bring it back only once they are read', async () => {
    const pool = poolOf(1)
    const run = setUp(pool, {
      store: connection(pool).scoped(),
      session: asAsync(async (deps) => deps.store)[lifetime](),
      other: asFunction((deps) => ({ list: () => deps.pool.query(), read: () => deps.session })),
    })
    await resultAfter(30_100, run())
    for (const _turn of [1, 2]) {
      expect(await resultAfter(10, run(undefined, 'other'))).toBeUndefined()
    }
    expect((await run((other) => thrown(other.read), 'other')).code).toBe('ASYNC_NOT_READY')
    expect(await run((other) => other.read().isOpen, 'other')).toBe(true)
  })
})

it.each([
  ['failed', () => sleep(1200).then(() => Promise.reject(new Error('Refused')))],
  ['was slow', () => sleep(31_000)],
])(
  'runs a factory once for each job that asks for it, after a job that %s',
  async (_how, first) => {
    const made = vi.fn()
    const store = asAsync(async () => made()).disposer(() => {})
    const run = setUp(poolOf(1), { store: store.scoped() })
    await Promise.all([run(first).catch(() => {}), pass(31_000)])
    made.mockClear()
    await Promise.all([
      run((_api, job) => sleep(5000).then(() => job.resolveAsync('store'))),
      pass(5000),
    ])
    expect(made).toHaveBeenCalledOnce()
  },
)

it.each([
  ['failed', () => sleep(1200).then(() => Promise.reject(new Error('Refused')))],
  ['was slow', () => sleep(31_000)],
])('has a transaction ready, and its connection, after a job that %s', async (_how, first) => {
  const pool = poolOf(1)
  const store = asTransaction(
    ({ conn }) =>
      (use) =>
        use(conn),
  )
  const run = setUp(pool, { conn: connection(pool).scoped(), store })
  await Promise.all([run(first).catch(() => {}), pass(31_000)])
  expect(await run((api) => api.read().isOpen)).toBe(true)
})
