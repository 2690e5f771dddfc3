// Unread hints of consumers that no request ends: the root's, a singleton's and a long job's.
import { asAsync, asClass, asFunction, asValue } from '@scopewire/core'
import { describe, expect, it, vi } from 'vitest'
import { runNode, thrown, wire } from './helpers.js'
import { Api, connection, pass, poolOf, session, sleep, watchWarnings } from './pools.js'

const warned = watchWarnings()

describe.each([
  ['a transient provider', (pool) => ({ store: connection(pool) })],
  ["a provider's transient", (pool) => ({ conn: connection(pool), store: session })],
  [
    "a plain service's transient",
    (pool) => ({ conn: connection(pool), store: asFunction(({ conn }) => conn) }),
  ],
])('an unread hint of %s', (_what, services) => {
  const rootOn = (pool, api = asClass(Api)) => wire({ pool: asValue(pool), api, ...services(pool) })

  describe.each([
    ["the root's transient", 'transient', (root) => root.resolveAsync('api')],
    ['what the root builds', 'transient', (root) => root.buildAsync(Api)],
    ['a singleton', 'singleton', (root) => root.start().then(() => root.resolve('api'))],
    [
      'a singleton that a job asks for',
      'singleton',
      (root) => root.withScope({}, (job) => job.resolveAsync('api')),
    ],
  ])('for %s', (_who, lifetime, get) => {
    async function setUp() {
      const pool = poolOf(1)
      const root = rootOn(pool, asClass(Api)[lifetime]())
      return { pool, root, api: await get(root) }
    }

    it('gives way after 30 s', async () => {
      const { pool, root, api } = await setUp()
      const listed = vi.fn()
      api.list().then(listed)
      await pass(30_100)
      expect(listed).toHaveBeenCalledWith('listed')
      expect(warned).toHaveBeenCalledOnce()
      await root.dispose()
      expect([pool.out, vi.getTimerCount()]).toEqual([0, 0])
    })

    it('stays open once it has been read', async () => {
      const { api } = await setUp()
      await pass(29_000)
      const conn = api.read()
      await pass(60_000)
      expect([conn.isOpen, warned.mock.calls]).toEqual([true, []])
    })

    it('is missed once, and is there from then on', async () => {
      const { pool, root, api } = await setUp()
      await pass(31_000)
      expect([thrown(() => api.read()).code, thrown(() => api.read()).code]).toEqual(
        Array(2).fill('ASYNC_NOT_READY'),
      )
      await pass(3_600_000)
      expect([api.read().isOpen, pool.out]).toEqual([true, 1])
      await root.dispose()
      expect(pool.out).toBe(0)
    })

    it('is not opened again for a container that is closing', async () => {
      const { pool, root, api } = await setUp()
      await pass(31_000)
      thrown(() => api.read())
      await Promise.all([root.dispose(), pass(10)])
      expect(pool.out).toBe(0)
    })

    it('leaves no timer and no listener after shutdown', async () => {
      const listeners = process.listenerCount('beforeExit')
      await (await setUp()).root.dispose()
      expect([vi.getTimerCount(), process.listenerCount('beforeExit')]).toEqual([0, listeners])
    })
  })

  it('holds up a loop on the root once', async () => {
    const pool = poolOf(3)
    const root = rootOn(pool)
    const built = vi.fn()
    void (async () => {
      for (let turn = 0; turn < 50; turn++) built(await root.resolveAsync('api'))
    })()
    await pass(4100)
    expect([built.mock.calls.length, pool.out]).toEqual([50, 0])
  })

  it.each([
    ['the root', (root, loop) => loop(root)],
    ['a long job', (root, loop) => root.withScope({}, loop)],
  ])("isn't kept by the later hints of %s", async (_where, run) => {
    const pool = poolOf(1000)
    run(rootOn(pool), async (scope) => {
      for (let turn = 0; turn < 200; turn++) await scope.resolveAsync('api').then(() => sleep(500))
    })
    await pass(62_000)
    expect(pool.out).toBe(0)
  })

  it.each([
    ['restore()', (root) => root.save(), (root) => root.restore()],
    ['a failed start()', (root) => void root.start().catch(() => {}), () => pass(5000)],
  ])('is never a closed one after %s', async (_what, before, after) => {
    const pool = poolOf(1)
    const failing = asAsync(() => sleep(5000).then(() => Promise.reject(new Error('Down'))))
    const root = rootOn(pool, asClass(Api).singleton()).register({ bad: failing.singleton() })
    const api = await root.resolveAsync('api')
    await pass(31_000)
    before(root)
    for (const step of [after, () => {}]) {
      expect(thrown(() => api.read()).code).toBe('ASYNC_NOT_READY')
      await pass(1)
      expect([api.read().isOpen, pool.out]).toEqual([true, 1])
      await step(root)
    }
  })

  it('is tried again for a singleton that has met its failure', async () => {
    const pool = poolOf(1)
    vi.spyOn(pool, 'connect').mockRejectedValueOnce(new Error('Down'))
    const api = await rootOn(pool, asClass(Api).singleton()).resolveAsync('api')
    thrown(() => api.read())
    await pass(1)
    expect(api.read().isOpen).toBe(true)
  })

  it("doesn't take a younger one with it", async () => {
    const root = rootOn(poolOf(2))
    await root.resolveAsync('api')
    await pass(20_000)
    const younger = await root.resolveAsync('api')
    await pass(20_000)
    expect([warned.mock.calls.length, younger.read().isOpen]).toEqual([1, true])
  })

  it('is opened by a miss, for a singleton that was built while the pool was dry', async () => {
    const root = rootOn(poolOf(1)).register({ lasting: asClass(Api).singleton() })
    await Promise.all([root.resolveAsync('api'), root.resolveAsync('api'), pass(4100)])
    const lasting = await root.resolveAsync('lasting')
    expect(thrown(() => lasting.read()).code).toBe('ASYNC_NOT_READY')
    await pass(1)
    expect(lasting.read().isOpen).toBe(true)
  })
})

it.each([
  ['an async', asAsync(async ({ conn }) => conn)],
  ['a plain', asFunction(({ conn }) => conn)],
])('%s singleton keeps what it was built from', async (_what, store) => {
  const pool = poolOf(2)
  const api = asFunction((deps) => ({ other: () => deps.other, store: () => deps.store }))
  const other = asAsync(async ({ store, conn }) => [store, conn]).disposer(() => {})
  const root = wire({ api, other, conn: connection(pool), store: store.singleton() })
  const built = await root.resolveAsync('api')
  await pass(60_000)
  expect([pool.out, built.store().isOpen]).toEqual([1, true])
})

describe('a process that has nothing else to do', () => {
  const program = (body) =>
    runNode(`
      import { asAsync, asFunction, createContainer } from '@scopewire/core'
      let last = Promise.resolve()
      const lock = () => new Promise((give) => { last = last.then(() => new Promise(give)) })
      const root = createContainer().register({
        held: asAsync(lock).disposer((unlock) => unlock()),
        api: asFunction((deps) => ({ unused: () => deps.held })),
      })
      ${body}
      console.log('done')`)

  it.each(['root', 'root.createScope()'])('goes on if a hint of %s holds it up', async (asker) => {
    vi.useRealTimers()
    const turn = `await ${asker}.resolveAsync('api'); (await lock())();`
    expect(await program(turn.repeat(3))).toBe('done')
  })

  it("exits with a hint unread, and runs the app's 'beforeExit' once", async () => {
    vi.useRealTimers()
    const body =
      "await root.resolveAsync('api'); process.on('beforeExit', () => console.log('bye'))"
    expect(await program(body)).toBe('done\nbye')
  })
})
