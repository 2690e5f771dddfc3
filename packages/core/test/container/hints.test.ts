// A consumer that keeps its cradle has its async dependencies awaited, and is never the worse for it.
import {
  aliasTo,
  asAfterCommit,
  asAsync,
  asClass,
  asFunction,
  asInput,
  asTransaction,
  asValue,
} from '@scopewire/core'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { failure, logged, settle, thrown, wire } from './helpers.js'

class Orders {
  constructor(private readonly deps) {}
  place() {
    return this.deps.tx
  }
}
const orders = asClass(Orders).scoped()
const broken = () => asAsync(() => Promise.reject(new Error('down')))

describe.each(['singleton', 'scoped', 'transient'])('a %s', (lifetime) => {
  const tx = asAsync(async () => 'tx')[lifetime]()

  it('is awaited, and its consumer stays unchecked', async () => {
    const container = wire({ tx, orders })
    expect(container.validate()).toEqual({ unchecked: ['orders'] })
    const built = await container.createScope().resolveAsync('orders')
    expect([built.place(), built.place()]).toEqual(['tx', 'tx'])
  })

  it('is awaited behind other services, whichever way each takes its own', async () => {
    const scope = wire({
      tx,
      store: aliasTo('tx'),
      repo: asFunction(({ store }) => store).scoped(),
      service: asFunction((deps) => () => deps.repo),
      api: asFunction(({ service }) => service).scoped(),
    }).createScope()
    expect((await scope.resolveAsync('api'))()).toBe('tx')
  })

  it('that fails gives its own error to a reader, and none to anyone else', async () => {
    const scope = wire({ tx: broken()[lifetime](), orders }).createScope()
    const built = await scope.resolveAsync('orders')
    expect(() => built.place()).toThrow('down')
  })

  it('is built once for hints and others together', async () => {
    const connect = vi.fn(async () => ({}))
    const scope = wire({ tx: asAsync(connect)[lifetime](), orders }).createScope()
    const [a, b] = await Promise.all([scope.resolveAsync('orders'), scope.resolveAsync('orders')])
    const direct = await scope.resolveAsync('tx')
    expect(a.place()).toBe(b.place())
    expect(a.place() === direct).toBe(lifetime !== 'transient')
    expect(connect).toHaveBeenCalledTimes(lifetime === 'transient' ? 2 : 1)
  })
})

it('awaits for factories, .init, decorators and what .inject leaves', async () => {
  const connect = vi.fn(async () => 'real')
  const container = wire({
    a: asAsync(async () => 'a').scoped(),
    b: asAsync(async () => 'b').scoped(),
    c: asAsync(async () => 'c').scoped(),
    db: asAsync(connect).scoped(),
    list: asFunction((deps) => [deps.a, deps.db])
      .inject(() => ({ db: 'fake' }))
      .init((list, deps) => list.push(deps.b)),
  }).decorate('list', (list, deps) => [...list, deps.c])
  expect(await container.createScope().resolveAsync('list')).toEqual(['a', 'fake', 'b', 'c'])
  expect(connect).not.toHaveBeenCalled()
})

it('starts async singletons in the order that their hints give', async () => {
  const container = wire({
    cache: asAsync(async (deps) => `cache on ${deps.pool}`).singleton(),
    report: asFunction((deps) => `${deps.cache}, ${deps.id}`).singleton(),
    pool: asAsync(() => settle().then(() => 'pool')).singleton(),
    id: asAsync(async () => 1),
  })
  await container.start()
  expect(container.resolve('report')).toBe('cache on pool, 1')
})

it('opens nothing for a consumer with a bare .needs()', async () => {
  const connect = vi.fn()
  const scope = wire({ tx: asAsync(connect).scoped(), orders: orders.needs() }).createScope()
  const built = await scope.resolveAsync('orders')
  expect(connect).not.toHaveBeenCalled()
  expect(thrown(() => built.place()).message).toContain('.needs("tx")')
})

it('commits a transaction that was read, and goes on without one that could not begin', async () => {
  const log = []
  const runner = (use) => use('tx').then(() => log.push('commit'))
  const job = async (scope) => (await scope.resolveAsync('orders')).place()
  expect(await wire({ tx: asTransaction(() => runner), orders }).withScope({}, job)).toBe('tx')
  expect(log).toEqual(['commit'])

  const down = wire({ tx: asTransaction(() => () => Promise.reject(new Error('down'))), orders })
  expect(await down.withScope({}, (scope) => scope.resolveAsync('orders'))).toBeInstanceOf(Orders)
  expect((await failure(down.withScope({}, job))).message).toBe('down')
})

describe('a hint does no harm', () => {
  it('in a cycle of lazy reads', async () => {
    const scope = wire({
      tx: asAsync(async () => 'tx').scoped(),
      a: asFunction((deps) => ({ b: () => deps.b })).scoped(),
      b: asFunction((deps) => ({ a: () => deps.a, tx: () => deps.tx })).scoped(),
    }).createScope()
    expect((await scope.resolveAsync('a')).b().a().b().tx()).toBe('tx')
  })

  it.each(['abc', 'acb', 'bac', 'bca', 'cab', 'cba'])(
    'in an async cycle, started as %s',
    async (order) => {
      const all = {
        a: asAsync(async (deps) => ({ b: () => deps.b })).singleton(),
        b: asAsync(async (deps) => ({ c: () => deps.c })).singleton(),
        c: asAsync(async ({ a }) => ({ a })).singleton(),
      }
      const container = wire(Object.fromEntries([...order].map((key) => [key, all[key]])))
      await container.start()
      expect(container.resolve('a').b().c().a).toBe(container.resolve('a'))
    },
  )

  it('that leads to a real cycle, or down a chain that is too deep', async () => {
    const chain = Array.from({ length: 600 }, (_, at) => [
      `s${at}`,
      asAsync(settle).needs(`s${at + 1}`),
    ])
    const scope = wire({
      ...Object.fromEntries(chain),
      a: asAsync(async ({ b }) => b).scoped(),
      b: asAsync(async ({ a }) => a).scoped(),
      lazy: asFunction((deps) => () => [deps.a, deps.s0]),
    }).createScope()
    expect(await scope.resolveAsync('lazy')).toBeTypeOf('function')
  })

  it('at a provider that asks the container for the consumer', async () => {
    const container = wire({
      routes: asFunction((deps) => ({ server: () => deps.server })).singleton(),
      server: asAsync(async () => {
        await settle()
        return { routes: await container.resolveAsync('routes') }
      }).singleton(),
    })
    await container.start()
    expect(container.resolve('routes').server()).toBe(container.resolve('server'))
  })

  it('from a singleton or the root at a scoped key, and opens nothing', async () => {
    const connect = vi.fn()
    const container = wire({
      tx: asAsync(connect).scoped(),
      shared: asClass(Orders).singleton(),
      api: asFunction((deps) => deps.shared),
    })
    const shared = await container.createScope().resolveAsync('api')
    expect(thrown(() => shared.place()).code).toBe('CAPTURED_DEPENDENCY')
    expect(await container.buildAsync(Orders)).toBeInstanceOf(Orders)
    await container.start()
    expect(connect).not.toHaveBeenCalled()
  })

  it('at a key that is registered later', async () => {
    const container = wire({ other: asAsync(settle), orders })
    await container.createScope().resolveAsync('orders')
    container.register({ tx: asAsync(async () => 'tx').scoped() })
    expect((await container.createScope().resolveAsync('orders')).place()).toBe('tx')
  })

  describe.each([
    ['not yet supplied', { user: asInput() }],
    ['with a default', { user: asInput().default('guest') }],
    ['undeclared', {}],
  ])('when its provider needs an input that is %s', (_name, input) => {
    it.each(['itself', 'through a service'])('%s', async (how) => {
      const scope = wire({
        ...input,
        audit: asFunction(({ user = 'nobody' }) => user).scoped(),
        tx: asAsync(
          how === 'itself' ? async ({ user }) => user : async ({ audit }) => audit,
        ).scoped(),
        orders,
      }).createScope()
      await scope.resolveAsync('orders')
      scope.registerValue({ user: 'ann' }).register({ unrelated: asFunction(() => 1) })
      expect((await scope.resolveAsync('orders')).place()).toBe('ann')
    })
  })

  it("when a scope then shadows the root's value, and closes what nobody read", async () => {
    const log = []
    const tx = logged(
      log,
      'closed',
      asAsync(async ({ user }) => user),
    ).scoped()
    const scope = wire({ user: asValue('guest'), tx, orders }).createScope()
    const built = await scope.resolveAsync('orders')
    scope.registerValue({ user: 'ann' })
    expect(log).toEqual(['closed'])
    await scope.resolveAsync('tx')
    expect(built.place()).toBe('ann')
    await scope.dispose()
    expect(log).toEqual(['closed', 'closed'])
  })

  it.each(['singleton', 'scoped'])(
    'when an unread %s is replaced, but one that was read stays',
    async (lifetime) => {
      const open = async () => {
        const root = wire({ tx: asAsync(async () => 'real')[lifetime](), orders: asClass(Orders) })
        const owner = lifetime === 'scoped' ? root.createScope() : root
        return [owner, await owner.resolveAsync('orders')]
      }
      const [unread, first] = await open()
      unread.registerValue({ tx: 'fake' })
      expect(first.place()).toBe('fake')
      const [read, second] = await open()
      second.place()
      expect(thrown(() => read.registerValue({ tx: 'fake' })).code).toBe('ALREADY_BUILT')
    },
  )

  it('when its provider is replaced, and then what that was built from', async () => {
    const tx = asAsync(async ({ audit }) => audit).scoped()
    const scope = wire({ audit: asFunction(() => 'real').scoped(), tx, orders }).createScope()
    await scope.resolveAsync('orders')
    expect(scope.registerValue({ tx: 1 }).registerValue({ audit: 2 }).resolve('audit')).toBe(2)
  })

  it("to another consumer's instance of a transient that failed for it", async () => {
    const log = []
    const connect = vi.fn().mockResolvedValueOnce('open').mockRejectedValue(new Error('down'))
    const tx = logged(log, 'closed', asAsync(() => connect()).needs('url'))
    const scope = wire({ url: asValue('root'), tx, orders }).createScope()
    await scope.resolveAsync('tx')
    await scope.resolveAsync('orders')
    scope.registerValue({ url: 'own' })
    expect(log).toEqual([])
  })

  it('to a provider that another was built from, when only the other is out of date', async () => {
    const scope = wire({
      tx: asAsync(async () => 'tx').scoped(),
      audit: asAsync(async ({ tx, user = 'nobody' }) => [tx, user]).scoped(),
      api: asFunction((deps) => ({ audit: () => deps.audit, tx: () => deps.tx })),
    }).createScope()
    const api = await scope.resolveAsync('api')
    scope.registerValue({ user: 'ann' })
    expect([api.tx(), thrown(api.audit).code]).toEqual(['tx', 'ASYNC_NOT_READY'])
  })

  it('through 40 layers of diamonds', async () => {
    const layer = (at) =>
      asFunction(() => at)
        .args(`a${at + 1}`, `b${at + 1}`)
        .scoped()
    const layers = Array.from({ length: 40 }, (_, at) => [
      [`a${at}`, layer(at)],
      [`b${at}`, layer(at)],
    ])
    const tx = asAsync(async ({ a0 }) => a0).scoped()
    const scope = wire({
      ...Object.fromEntries(layers.flat()),
      a40: asValue(1),
      b40: asValue(1),
      tx,
      orders,
    }).createScope()
    expect((await scope.resolveAsync('orders')).place()).toBe(0)
  })

  it('after restore(), which drops what it built', async () => {
    let count = 0
    const root = wire({ tx: asAsync(async () => ++count).singleton() }).save()
    await root.buildAsync(Orders)
    await root.restore()
    expect((await root.buildAsync(Orders)).place()).toBe(2)
  })
})

describe('what a hinted provider does on the way', () => {
  const draft = (saved) =>
    asFunction(() => [])
      .scoped()
      .committer((rows) => saved.push(...rows))

  it('commits in a job that it runs', async () => {
    const saved = []
    const seed = () => root.withScope({}, ({ cradle }) => cradle.draft.push('seed'))
    const root = wire({ draft: draft(saved), tx: asAsync(seed).singleton(), orders })
    const place = () =>
      root.withScope({}, async (job) => (await job.resolveAsync('orders')).place())
    expect([await place(), await place(), saved]).toEqual([1, 1, ['seed']])
  })

  it('commits with its scope though nobody reads it, as its callbacks run too', async () => {
    const saved = []
    const tx = asAsync(async ({ draft, afterCommit }) => {
      draft.push('account')
      afterCommit(() => saved.push('mail'))
    })
    const root = wire({ draft: draft(saved), afterCommit: asAfterCommit(), tx, orders })
    await root.withScope({}, (job) => job.resolveAsync('orders'))
    expect(saved).toEqual(['account', 'mail'])
  })

  it('stays open and commits if another service has kept it', async () => {
    const saved = []
    const scope = wire({
      user: asInput().default('guest'),
      draft: draft(saved).disposer(() => saved.push('closed')),
      store: asFunction((deps) => {
        let kept
        return () => (kept ??= Reflect.get(deps, 'draft'))
      }).scoped(),
      tx: asAsync(async ({ store, user }) => [store(), user]).scoped(),
      orders,
    }).createScope()
    await scope.resolveAsync('orders')
    const kept = scope.resolve('store')()
    scope.registerValue({ user: 'ann' })
    kept.push('order')
    await scope.commit()
    expect(saved).toEqual(['order'])
  })

  it.each([
    ['a helper', asAsync(async (deps) => Reflect.get(deps, 'user'))],
    ['a later read', asAsync((deps) => settle().then(() => Reflect.get(deps, 'user')))],
    ['.inject', asAsync(async ({ as }) => as).inject((c) => ({ as: c.resolve('user') }))],
  ])('is done again for a user who comes later, if it was read by %s', async (_how, tx) => {
    const scope = wire({ user: asInput().default('guest'), tx: tx.scoped(), orders }).createScope()
    await scope.resolveAsync('orders')
    expect(await scope.registerValue({ user: 'ann' }).resolveAsync('tx')).toBe('ann')
  })

  it.each([false, true])(
    'outlives restore() if it was built before save(). Read: %s',
    async (read) => {
      let count = 0
      const root = wire({
        tx: asAsync(async () => ++count).singleton(),
        orders: orders.singleton(),
      })
      const built = await root.resolveAsync('orders')
      root.save()
      if (read) built.place()
      await root.restore()
      expect([built.place(), await root.resolveAsync('tx')]).toEqual([1, 1])
    },
  )
})

describe('a hinted service that takes an async transient', () => {
  const app = (lifetime) =>
    wire({
      conn: asAsync(() => settle().then(() => 'conn')),
      tx: asFunction(({ conn }) => ({ conn }))[lifetime](),
      orders,
    }).createScope()

  it('is new for each read, if it is a transient too', async () => {
    const built = await app('transient').resolveAsync('orders')
    const [first, second] = [built.place(), built.place()]
    expect([first.conn, second.conn, first === second]).toEqual(['conn', 'conn', false])
  })

  it('survives a read that comes too early', async () => {
    const scope = app('scoped')
    const building = scope.resolveAsync('orders')
    expect(thrown(() => scope.resolve('tx')).code).toBe('ASYNC_NOT_READY')
    expect((await building).place()).toEqual({ conn: 'conn' })
  })
})

describe('a hinted provider that is slow to settle', () => {
  afterEach(() => vi.useRealTimers())

  async function afterWaiting(lifetime) {
    vi.useFakeTimers()
    const answers = []
    const tx = asAsync(() => new Promise((resolve) => answers.push(resolve)))[lifetime]()
    const root = wire({ tx, orders })
    const built = vi.fn()
    root.createScope().resolveAsync('orders').then(built)
    await vi.advanceTimersByTimeAsync(29_999)
    expect(built).not.toHaveBeenCalled()
    await vi.advanceTimersByTimeAsync(1)
    return { root, answers, first: built.mock.calls[0][0] }
  }

  describe.each(['singleton', 'scoped', 'transient'])('as a %s', (lifetime) => {
    it('holds up one consumer for 30 s, and no other', async () => {
      const { root, answers, first } = await afterWaiting(lifetime)
      expect(first).toBeInstanceOf(Orders)
      expect(await root.createScope().resolveAsync('orders')).toBeInstanceOf(Orders)
      expect([answers.length, vi.getTimerCount()]).toEqual([1, 0])
    })

    it.each(['settled', 'been missed'])('is awaited again once it has %s', async (how) => {
      const { root, answers, first } = await afterWaiting(lifetime)
      if (how === 'settled') answers[0]('tx')
      else expect(thrown(() => first.place()).code).toBe('ASYNC_NOT_READY')
      await vi.advanceTimersByTimeAsync(0)
      const second = root.createScope().resolveAsync('orders')
      answers.at(-1)('tx')
      expect((await second).place()).toBe('tx')
    })
  })
})

describe('a constructor that takes its dependencies by position, without .args', () => {
  const advice =
    '"repo" took the cradle for its parameter "db". If "repo" takes no cradle, give it .args()'

  it('is named when it reads from the cradle', () => {
    class Repo {
      constructor(db, _log) {
        db.find()
      }
    }
    const { message } = thrown(() => wire({ repo: asClass(Repo) }).resolve('repo'))
    expect(message).toContain(advice)
    expect(message).not.toContain('Register it')
  })

  it('is named when a method does', () => {
    class Repo {
      constructor(
        private db,
        _log,
      ) {}
      list() {
        return this.db.find()
      }
    }
    const container = wire({ repo: asClass(Repo), orders })
    expect(thrown(() => container.resolve('repo').list()).message).toContain(advice)
    expect(thrown(() => container.resolve('absent')).message).not.toContain('.args')
  })
})
