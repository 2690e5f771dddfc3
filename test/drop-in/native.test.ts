// The drop-in's container is a real one, so an app can move over a piece at a time.

import { asClass, asFunction, asValue, createContainer } from '@scopewire/awilix'
import * as core from '@scopewire/core'
import { graphOf } from '@scopewire/core/inspect'
import { describe, expect, it } from 'vitest'
import { adapters, appWith, serve } from './adapters.js'

const classic = () => createContainer({ injectionMode: 'CLASSIC' })

describe('validate()', () => {
  it('reads CLASSIC parameters, and knows which are optional', () => {
    const container = classic().register({
      orders: asFunction((db, user, limit = 10) => [db, user, limit]).scoped(),
      db: asValue('db'),
    })
    expect(() => container.validate()).toThrow(/1 problem:\n- "user" is not registered/)
    container.register({ user: core.asInput() })
    expect(container.validate()).toEqual({ unchecked: [] })
    expect(JSON.stringify(graphOf(container))).toContain('"orders"')
  })

  it("takes a default in awilix's destructured cradle for required, as resolving does", () => {
    const factory = ({ limit = 10 }) => limit
    const container = createContainer().register({ native: core.asFunction(factory) })
    expect([container.validate().unchecked, container.cradle.native]).toEqual([[], 10])
    container.register({ theirs: asFunction(factory) })
    expect(() => container.validate()).toThrow(/theirs -> limit/)
  })

  it('reports a singleton that takes a scoped service', () => {
    const container = classic().register({
      cache: asFunction((basket) => basket).singleton(),
      basket: asFunction(() => []).scoped(),
    })
    expect(() => container.validate()).toThrow(/the singleton "cache" would keep it/)
  })
})

it('forks with the same options, and apart from the original', () => {
  const container = classic().register({
    db: asFunction(() => 'real').singleton(),
    repository: asFunction((db) => db).singleton(),
  })
  expect(container.cradle.repository).toBe('real')
  const { register, resolve } = container.fork({ db: asFunction(() => 'fake').singleton() })
  register({ report: asFunction((repository) => repository) })
  expect([resolve('report'), container.resolve('repository')]).toEqual(['fake', 'real'])
})

it("keeps a native resolver's own rules, and disposes both kinds in one order", async () => {
  const log = []
  class Pool {
    [Symbol.asyncDispose] = () => log.push('pool')
  }
  const container = createContainer().register({
    pool: core.asClass(Pool).singleton(),
    session: core.asFunction(() => 1).scoped(),
    mailer: asFunction(({ pool }) => pool)
      .singleton()
      .disposer(async () => {
        await new Promise(setImmediate)
        log.push('mailer')
      }),
  })
  await container.start()
  expect(() => container.cradle.session).toThrow(
    expect.objectContaining({ code: 'SCOPE_REQUIRED' }),
  )
  await container.dispose()
  expect(log).toEqual(['mailer', 'pool'])
})

it('runs a job', async () => {
  const closed = []
  const container = classic().register({
    pool: core.asAsync(async () => 'pool').singleton(),
    report: asFunction((pool, user) => `${pool} ${user}`)
      .scoped()
      .disposer((it) => closed.push(it)),
  })
  const result = await container.withScope({ user: 'ada' }, (scope) => scope.resolveAsync('report'))
  expect([result, closed]).toEqual(['pool ada', ['pool ada']])
})

describe.each(adapters)('on $name', (adapter) => {
  function setUp() {
    const log = []
    const tx = core.asTransaction(({ user }) => async (use) => {
      await use({ user }).catch((error) => {
        log.push(`rollback ${user}`)
        throw error
      })
      if (user === 'unlucky') throw new Error('The commit failed.')
      log.push(`commit ${user}`)
    })
    return { log, container: createContainer().register({ tx }) }
  }

  const services = {
    destructured: asFunction(({ tx }) => tx),
    classic: asFunction((tx) => tx).classic(),
    'kept cradle': asFunction((opts) => opts.tx),
    injector: asFunction(({ tx, more }) => ({ ...tx, more })).inject(() => ({ more: 1 })),
  }

  it.each(Object.entries(services))(
    'an invoker awaits a transaction, which commits before the reply: %s',
    async (_name, service) => {
      const { container, log } = setUp()
      class Api {
        constructor({ orders }) {
          this.orders = orders
        }
        async get(...args) {
          if (this.orders.user === 'thrower') throw new Error('The handler failed.')
          adapter.reply(args, this.orders.user)
        }
      }
      container.register({ orders: service.scoped() })
      const get = await serve(adapter, container, adapter.makeInvoker(Api)('get'))
      expect([await get('ada'), ...log]).toEqual(['200 ada', 'commit ada'])
      expect([await get('unlucky'), await get('thrower')]).toEqual(['500', '500'])
      await container.idle()
      expect(log).toEqual(['commit ada', 'rollback thrower'])
    },
  )

  it('the native adapter shares the scope', async () => {
    const { container } = setUp()
    container.register({
      orders: asClass(
        class {
          constructor(tx) {
            this.tx = tx
          }
        },
      ).classic(),
    })
    const { scopePerRequest, controller } = adapter.native
    const handlers = [scopePerRequest(container), controller(({ orders }) => orders.tx)]
    expect(await (await serve(adapter, container, ...handlers))('ada')).toBe('200 {"user":"ada"}')
  })

  it("validateHandlers checks the native handlers, and lists awilix's", () => {
    const container = createContainer().register({ user: core.asInput() })
    const handlers = [adapter.inject(() => () => {}), adapter.native.controller(({ user }) => user)]
    expect(adapter.native.validateHandlers(appWith(adapter, container, ...handlers))).toEqual({
      checked: 1,
      unchecked: [expect.stringContaining('An awilix handler')],
    })
  })
})
