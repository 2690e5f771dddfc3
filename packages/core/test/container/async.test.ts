import {
  aliasTo,
  asAsync,
  asFunction,
  asValue,
  createContainer,
  DisposedError,
} from '@scopewire/core'
import { describe, expect, it, vi } from 'vitest'
import { deferred, failure, fresh, logged, settle, thrown, wire } from './helpers.js'

it('awaits independent dependencies in parallel, and consumers see no promise', async () => {
  const [started, gate] = [[], deferred()]
  const slow = (name) => asAsync(() => started.push(name) && gate.promise.then(() => name))
  const scope = wire({
    a: slow('a').singleton(),
    b: slow('b').scoped(),
    c: slow('c'),
    viaSync: asFunction(({ b }) => b),
    all: asFunction(({ a, viaSync, c }) => a + viaSync + c),
  }).createScope()
  const all = scope.resolveAsync('all')
  expect(started).toEqual(['a', 'b', 'c'])
  gate.resolve()
  expect(await all).toBe('abc')
})

it('builds in the same tick when nothing is pending', async () => {
  const built = vi.fn()
  const container = wire({
    db: asAsync(async () => 1).singleton(),
    repo: asFunction(({ db }) => built(db)),
  })
  await container.start()
  container.resolveAsync('repo')
  expect(built).toHaveBeenCalledExactlyOnceWith(1)
})

it.each(['singleton', 'scoped'])(
  'shares one attempt at a %s, and tries again after it fails',
  async (lifetime) => {
    const error = new Error('down')
    const connect = vi.fn().mockRejectedValueOnce(error).mockResolvedValue('db')
    const scope = wire({ db: asAsync(connect)[lifetime]() }).createScope()
    const ask = () => [scope.resolveAsync('db'), scope.buildAsync(({ db }) => db)]
    for (const got of await Promise.all(ask().map(failure))) expect(got).toBe(error)
    expect(await Promise.all(ask())).toEqual(['db', 'db'])
    expect(connect).toHaveBeenCalledTimes(2)
  },
)

it('gives each consumer its own async transient', async () => {
  let count = 0
  const container = wire({
    id: asAsync(async () => ++count),
    alias: aliasTo('id'),
    user: asFunction(({ id }) => id),
  })
  const ids = await container.buildAsync(({ id, alias, user }) => [id, alias, user])
  expect(ids.sort()).toEqual([1, 2, 3])
})

describe('not ready', () => {
  const app = (lifetime) =>
    wire({
      db: asAsync(async () => 'db')[lifetime](),
      opaque: asFunction((deps) => Reflect.get(deps, 'db')),
    })

  it('names start(), after which resolve and opaque consumers work', async () => {
    const container = app('singleton')
    const error = thrown(() => container.resolve('opaque'))
    expect(error).toMatchObject({
      name: 'ResolutionError',
      code: 'ASYNC_NOT_READY',
      path: ['opaque', 'db'],
    })
    expect(error.message).toContain('start()')
    await container.start()
    expect([container.resolve('db'), container.resolve('opaque')]).toEqual(['db', 'db'])
  })

  it.each(['singleton', 'scoped', 'transient'])(
    'names resolveAsync and .needs, which work for a %s',
    async (lifetime) => {
      const scope = app(lifetime).createScope()
      expect((await failure(scope.resolveAsync('opaque'))).message).toMatch(
        /resolveAsync.*\.needs\("db"\)/,
      )
      expect(await scope.buildAsync(asFunction((deps) => deps.db).needs('db'))).toBe('db')
    },
  )
})

describe('cycles', () => {
  it.each(['singleton', 'scoped', 'transient'])(
    'refuses two %s factories that need each other',
    async (lifetime) => {
      const scope = wire({
        a: asAsync(async ({ b }) => b)[lifetime](),
        b: asAsync(async ({ a }) => a)[lifetime](),
      }).createScope()
      expect(await failure(scope.resolveAsync('a'))).toMatchObject({
        name: 'CycleError',
        path: ['a', 'b', 'a'],
      })
    },
  )

  it('gives the not-ready error through an opaque factory', async () => {
    const container = wire({
      a: asAsync(async ({ b }) => b).singleton(),
      b: asAsync(async (deps) => deps.a).singleton(),
    })
    expect((await failure(container.resolveAsync('a'))).code).toBe('ASYNC_NOT_READY')
  })

  it('refuses one behind .inject, entered from both ends at once', async () => {
    const container = wire({
      slow: asAsync(settle).singleton(),
      a: asAsync(async ({ b }) => b)
        .singleton()
        .needs('slow')
        .inject(() => ({})),
      b: asAsync(async ({ a }) => a).singleton(),
    })
    expect(await failure(container.start())).toMatchObject({
      name: 'CycleError',
      path: ['a', 'b', 'a'],
    })
  })
})

it("doesn't build an async dependency that .inject supplies, and awaits the others", async () => {
  const connect = vi.fn()
  const container = wire({
    db: asAsync(connect),
    key: asAsync(async () => 'key').singleton(),
    id: asAsync(async () => 'id'),
  })
  const resolver = asFunction(({ db, id }) => [db, id])
    .needs('key')
    .inject((c) => ({ db: c.resolve('key') }))
  expect(await container.buildAsync(resolver)).toEqual(['key', 'id'])
  expect(connect).not.toHaveBeenCalled()
})

describe('shadowing', () => {
  const repo = asFunction(({ db }) => db).scoped()

  it("doesn't open what a scope has replaced, before or after the root registered it", async () => {
    const connect = vi.fn(async () => 'real')
    const container = wire({ repo })
    const before = container.createScope().registerValue({ db: 'own' })
    container.register({ db: asAsync(connect).scoped() })
    expect(await container.createScope().resolveAsync('repo')).toBe('real')
    for (const scope of [before, container.createScope().registerValue({ db: 'own' })]) {
      expect(await scope.resolveAsync('repo')).toBe('own')
    }
    expect(connect).toHaveBeenCalledOnce()
  })

  it("awaits a tenant's async provider for its requests alone", async () => {
    const container = wire({ repo, db: asValue('root') })
    const tenant = container
      .createScope()
      .register({ db: asAsync(async () => 'tenant').singleton() })
    const ask = (parent) => parent.withScope({}, (scope) => scope.resolveAsync('repo'))
    expect(await Promise.all([container, tenant, container].map(ask))).toEqual([
      'root',
      'tenant',
      'root',
    ])
  })
})

describe('beside a failure', () => {
  it('a job waits for the builds still pending, and disposes them', async () => {
    const [log, gate] = [[], deferred()]
    const container = wire({
      slow: logged(
        log,
        'slow',
        asAsync(() => gate.promise),
      ).scoped(),
      worse: asAsync(() => gate.promise.then(() => Promise.reject(new Error('second')))),
      bad: asAsync(() => {
        throw new Error('first')
      }),
    })
    const job = failure(
      container.withScope({}, (scope) =>
        scope.buildAsync(({ slow, worse, bad }) => [slow, worse, bad]),
      ),
    )
    expect(await Promise.race([job, settle()])).toBeUndefined()
    gate.resolve()
    expect((await job).message).toBe('first')
    expect(log).toEqual(['slow'])
  })

  it("one asker's disposal doesn't fail a singleton that another awaits", async () => {
    const container = wire({ db: asAsync(() => settle().then(() => 'db')).singleton() })
    const scope = container.createScope()
    const [first, second] = [failure(scope.resolveAsync('db')), container.resolveAsync('db')]
    await scope.dispose()
    expect(await second).toBe('db')
    expect(await first).toBeInstanceOf(DisposedError)
  })
})

describe('a build that lands late', () => {
  it.each(['singleton', 'scoped', 'transient'])(
    'is disposed at once if its container closed (%s)',
    async (lifetime) => {
      const [dispose, gate] = [vi.fn(), deferred()]
      const scope = createContainer()
        .createScope()
        .register({
          db: asAsync(() => gate.promise)
            [lifetime]()
            .disposer(dispose),
        })
      const building = failure(scope.resolveAsync('db'))
      await scope.dispose()
      gate.resolve('db')
      expect(await building).toBeInstanceOf(DisposedError)
      expect(dispose).toHaveBeenCalledExactlyOnceWith('db', {
        ok: false,
        committed: false,
        aborted: false,
      })
    },
  )

  it('takes its turn among running disposers, ahead of its dependencies', async () => {
    const [log, landing, closing] = [[], deferred(), deferred()]
    const scope = wire({
      pool: logged(log, 'pool').scoped(),
      tx: logged(log, 'tx', asAsync(() => landing.promise).needs('pool')).scoped(),
      slow: fresh().disposer(() => closing.promise.then(() => log.push('slow'))),
    }).createScope()
    const building = failure(scope.resolveAsync('tx'))
    scope.resolve('slow')
    const disposing = scope.dispose()
    landing.resolve()
    expect(await building).toBeInstanceOf(DisposedError)
    closing.resolve()
    await disposing
    expect(log).toEqual(['slow', 'tx', 'pool'])
  })
})

it.each(['singleton', 'scoped'])(
  'awaits nothing for a built %s, whatever is registered below it later',
  async (lifetime) => {
    const connect = vi.fn()
    const root = wire({ db: asFunction(() => 'old'), repo: asFunction(({ db }) => db)[lifetime]() })
    const container = lifetime === 'scoped' ? root.createScope() : root
    container.resolve('repo')
    container.register({ db: asAsync(connect).singleton() })
    expect(await container.buildAsync(({ repo }) => repo)).toBe('old')
    expect(connect).not.toHaveBeenCalled()
  },
)
