import { EventEmitter } from 'node:events'
import { asAsync, createContainer } from '@scopewire/core'
import * as onExpress from '@scopewire/express'
import * as onKoa from '@scopewire/koa'
import mocks from 'node-mocks-http'
import { describe, expect, test, vi } from 'vitest'
import { withTransaction } from '../adapters/support/app.js'

const boom = new Error('boom')
const scopeWithTodos = () =>
  createContainer()
    .register({ todos: asAsync(async () => ['milk']).scoped() })
    .createScope()

class Api {
  constructor({ todos }) {
    this.todos = todos
  }
  show(reqOrCtx, res) {
    if (res?.json) res.json(this.todos)
    else reqOrCtx.body = this.todos
  }
  async fail() {
    throw boom
  }
}

describe('a handler given a hand-made scope', () => {
  test.each([
    ['an invoker', ({ makeClassInvoker }) => makeClassInvoker(Api)('show')],
    [
      'inject',
      ({ inject }) =>
        inject(
          ({ todos }) =>
            (...args) =>
              new Api({ todos }).show(...args),
        ),
    ],
    ['controller', ({ controller }) => controller(({ todos }) => todos)],
  ])('runs as %s, with plain objects', async (_name, make) => {
    const res = { json: vi.fn() }
    await make(onExpress)({ scope: scopeWithTodos() }, res)
    expect(res.json).toHaveBeenCalledExactlyOnceWith(['milk'])
    const ctx = { state: { container: scopeWithTodos() } }
    await make(onKoa)(ctx)
    expect(ctx.body).toEqual(['milk'])
  })

  test('fails to next if there is one, and otherwise to its caller', async () => {
    const [fail, next] = [onExpress.makeClassInvoker(Api)('fail'), vi.fn()]
    await fail({ scope: scopeWithTodos() }, {}, next)
    expect(next.mock.calls).toEqual([[boom]])
    await expect(fail({ scope: scopeWithTodos() }, {})).rejects.toBe(boom)
    const ctx = { state: { container: scopeWithTodos() } }
    await expect(onKoa.makeClassInvoker(Api)('fail')(ctx)).rejects.toBe(boom)
  })

  test('leaves the scope to its maker', async () => {
    const { container, log } = withTransaction()
    const { req, res } = mocks.createMocks({ scope: container.createScope() })
    await onExpress.controller(({ tx }) => tx.use())(req, res)
    expect([res._getJSONData(), log]).toEqual([1, ['use']])
  })

  test('says what is missing if there is none', () => {
    const noScope = expect.objectContaining({ code: 'NO_SCOPE' })
    expect(() => onExpress.makeClassInvoker(Api)('show')({}, {})).toThrow(noScope)
    expect(() => onKoa.makeClassInvoker(Api)('show')({})).toThrow(noScope)
  })
})

describe('scopePerRequest on a mock', () => {
  const closesAtOnce = (container) => container.dispose({ timeoutMs: Number.POSITIVE_INFINITY })

  test.each([
    ['plain objects', (container) => onExpress.scopePerRequest(container)({}, {}, () => {})],
    ['no response', (container) => onKoa.scopePerRequest(container)({ state: {} }, async () => {})],
    [
      'a response without its request',
      (container) =>
        onExpress.scopePerRequest(container)(mocks.createRequest(), { on() {} }, () => {}),
    ],
  ])('refuses %s, and opens nothing', async (_name, mount) => {
    const container = createContainer()
    expect(() => mount(container)).toThrow(expect.objectContaining({ code: 'NO_RESPONSE' }))
    await closesAtOnce(container)
  })

  describe.each([{}, { eventEmitter: EventEmitter }])('from node-mocks-http (%#)', (options) => {
    function open() {
      const transaction = withTransaction()
      const { req, res } = mocks.createMocks({}, options)
      onExpress.scopePerRequest(transaction.container)(req, Object.assign(res, { req }), () => {})
      req.scope.resolve('tx')
      return { ...transaction, res }
    }

    test('closes when the response ends', async () => {
      const { res, disposed } = open()
      res.json({ id: 1 })
      expect(await disposed).toEqual({ ok: true, committed: true, aborted: false })
    })

    test("doesn't block shutdown if it never does", async () => {
      const { container, log } = open()
      await closesAtOnce(container)
      expect(log).toEqual(['dispose'])
    })
  })
})
