// Where the drop-in departs from awilix on purpose. `npm run check:drop-in` covers where they agree.
import {
  AwilixResolutionError,
  aliasTo,
  asClass,
  asFunction,
  asValue,
  createContainer,
} from '@scopewire/awilix'
import { makeInvoker } from '@scopewire/awilix-koa'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { adapters, serve } from './adapters.js'

afterEach(() => vi.restoreAllMocks())

const asUser = (root, name) => root.createScope().register({ user: asValue(name) })
const silenceWarnings = () => vi.spyOn(process, 'emitWarning').mockImplementation(() => {})

describe("a singleton never gets a request's value", () => {
  const takers = {
    destructured: asFunction(
      ({ user }) =>
        () =>
          user,
    ),
    classic: asFunction((user) => () => user).classic(),
    'kept cradle': asFunction((opts) => () => opts.user),
    injector: asFunction(
      ({ mine }) =>
        () =>
          mine,
    ).inject((from) => ({ mine: from.resolve('user') })),
    'custom resolver': { resolve: (from) => () => from.resolve('user') },
    'through a transient': asFunction(
      ({ transient }) =>
        () =>
          transient,
    ),
    'through a scoped service': asFunction(
      ({ scoped }) =>
        () =>
          scoped,
    ),
    'through an alias': asFunction(
      ({ alias }) =>
        () =>
          alias,
    ),
  }
  const rootWith = (resolver) =>
    createContainer().register({
      shared: { ...resolver, lifetime: 'SINGLETON' },
      transient: asFunction(({ user }) => user),
      scoped: asFunction(({ user }) => user).scoped(),
      alias: aliasTo('user'),
    })

  it.each(Object.entries(takers))("%s: it gets the root's", (_name, resolver) => {
    silenceWarnings()
    const scope = asUser(rootWith(resolver).register({ user: asValue('guest') }), 'ada')
    expect(scope.cradle.scoped).toBe('ada')
    expect(scope.cradle.shared()).toBe('guest')
  })

  it.each(Object.entries(takers))('%s: it is refused if the root has none', (_name, resolver) => {
    const read = () => asUser(rootWith(resolver), 'ada').cradle.shared()
    expect(read).toThrow(AwilixResolutionError)
    expect(read).toThrow(/"user"/)
  })

  it('says which singleton would have kept it', () => {
    expect(() => asUser(rootWith(takers.classic), 'ada').cradle.shared).toThrow(
      /singleton "shared"/,
    )
  })

  it('keeps one that a scope registers to that scope', () => {
    const root = createContainer()
    const mine = asFunction(({ user }) => user).singleton()
    const seen = ['ada', 'bob'].map((name) => asUser(root, name).register({ mine }).cradle.mine)
    expect(seen).toEqual(['ada', 'bob'])
  })

  it("holds for Koa's singleton invokers", () => {
    const handler = makeInvoker(({ user }) => ({ who: () => user }), { lifetime: 'SINGLETON' })(
      'who',
    )
    const call = (root) => handler({ state: { container: asUser(root, 'ada') } })
    expect(() => call(createContainer())).toThrow(AwilixResolutionError)
    expect(call(createContainer().register({ user: asValue('guest') }))).toBe('guest')
  })
})

it('warns once, by name, of a scoped service that the root keeps', () => {
  const warn = silenceWarnings()
  const basket = asClass(class Basket {}).scoped()
  for (const root of [createContainer(), createContainer()]) {
    root.register({ basket, shop: asFunction(({ basket }) => basket).singleton() })
    const scope = root.createScope()
    expect(scope.cradle.shop).toBe(root.resolve('basket'))
    expect(scope.cradle.basket).not.toBe(root.resolve('basket'))
  }
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"basket"'), expect.anything()]])
})

describe.each(adapters)('scopePerRequest on $name disposes its scope', (adapter) => {
  function setUp() {
    const closed = []
    const container = createContainer().register({
      config: asValue('config'),
      pool: asFunction(() => 'pool')
        .singleton()
        .disposer(() => closed.push('pool')),
      notes: asFunction(() => []).scoped(),
      lateNotes: asFunction(({ user }) => [user]).scoped(),
      label: asFunction(({ user, config }) => `${user} ${config}`),
      connection: asFunction(({ user }) => user)
        .scoped()
        .disposer((...args) => closed.push(args)),
      repository: asFunction(({ connection }) => connection).scoped(),
    })
    return { container, closed }
  }

  it('after every request, with one argument for the disposer', async () => {
    const { container, closed } = setUp()
    const get = await serve(
      adapter,
      container,
      adapter.plain((scope) => scope.cradle.connection),
    )
    expect([await get('ada'), await get('bob')]).toEqual(['200 ada', '200 bob'])
    await container.idle()
    expect(closed).toEqual([['ada'], ['bob']])
  })

  it('and a handler that works on gets all that has no disposer', async () => {
    const { container, closed } = setUp()
    let scope
    const keep = (given) => {
      scope = given
      scope.cradle.notes.push('before the reply')
      return scope.cradle.connection
    }
    await (await serve(adapter, container, adapter.plain(keep)))('ada')
    await container.idle()

    const { user, pool, notes, lateNotes, label } = scope.cradle
    expect([user, pool, notes, label]).toEqual(['ada', 'pool', ['before the reply'], 'ada config'])
    expect(scope.resolve('lateNotes')).toBe(lateNotes)
    expect(scope.resolve('none', { allowUnregistered: true })).toBeUndefined()
    expect(scope.register({ late: asValue(1) }).build(({ late }) => late)).toBe(1)
    for (const key of ['connection', 'repository']) {
      expect(() => scope.resolve(key)).toThrow(AwilixResolutionError)
      expect(() => scope.resolve(key)).toThrow(/"connection" has a disposer/)
    }
    const child = scope.createScope()
    expect(child.cradle.repository).toBe('ada')
    await Promise.all([child.dispose(), scope.dispose()])
    expect(closed).toEqual([['ada'], ['ada']])
  })

  it('but not under an invoker that is still running', async () => {
    const { container, closed } = setUp()
    const api = ({ connection }) => ({
      async get(...args) {
        adapter.reply(args, connection)
        await new Promise((resolve) => setTimeout(resolve, 20))
        closed.push('handler ended')
      },
    })
    await (await serve(adapter, container, adapter.makeInvoker(api)('get')))('ada')
    await container.idle()
    expect(closed).toEqual(['handler ended', ['ada']])
  })

  it("and the app's own dispose() is harmless", async () => {
    const { container, closed } = setUp()
    const calls = []
    const handler = adapter.plain((scope, res) => {
      for (const event of ['finish', 'finish', 'close']) {
        res.on(event, () => calls.push(scope.dispose({ mode: 'SERIAL' })))
      }
      return scope.cradle.connection
    })
    expect(await (await serve(adapter, container, handler))('ada')).toBe('200 ada')
    await container.idle()
    expect(await Promise.all(calls)).toHaveLength(3)
    expect(closed).toEqual([['ada']])
  })

  it("before the root's singletons close", async () => {
    const { container, closed } = setUp()
    let closing
    const handler = adapter.plain(({ cradle }) => {
      closing = container.dispose()
      return cradle.pool && cradle.connection
    })
    expect(await (await serve(adapter, container, handler))('ada')).toBe('200 ada')
    await closing
    expect(closed).toEqual([['ada'], 'pool'])
  })
})
