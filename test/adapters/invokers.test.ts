import { asAsync, asClass, asValue, createContainer } from '@scopewire/core'
import { describe, expect, test } from 'vitest'
import { expresses, frameworks } from './frameworks.js'
import { appOn, viewOf, withTransaction } from './support/app.js'
import { turns } from './support/timing.js'

const greeting = () => createContainer().register({ greeting: asValue('hello') })

describe.each(frameworks)('$name', (framework) => {
  const { makeInvoker, makeClassInvoker } = framework.adapter
  const view = (args) => viewOf(framework, args)

  class Api {
    calls = 0
    constructor({ greeting }) {
      this.greeting = greeting
    }
    count(...args) {
      this.calls++
      return view(args).next()
    }
    load(...args) {
      const [value, next] = framework.isKoa ? [args[0], args[2]] : [args[3], args[2]]
      this.greeting += ` ${value}`
      return next()
    }
    show(...args) {
      view(args).reply(`${this.greeting} ${this.calls}`)
      return 'not sent'
    }
  }

  test.each([
    ['a class', makeInvoker(Api)],
    ['a factory', makeInvoker(({ greeting }) => new Api({ greeting }))],
    ['a resolver', makeInvoker(asClass(Api))],
    ['a singleton resolver', makeInvoker(asClass(Api).singleton())],
    ['an async resolver', makeInvoker(asAsync(async ({ greeting }) => new Api({ greeting })))],
    ['makeClassInvoker', makeClassInvoker(Api)],
  ])('%s gives one instance for each request', async (_name, api) => {
    const site = appOn(framework, greeting())
    site.router.get('/', api('count'), api('count'), api('show'))
    expect((await site.fetch()).text).toBe('hello 2')
    expect((await site.fetch()).text).toBe('hello 2')
  })

  test('two invokers of one class have an instance each', async () => {
    const site = appOn(framework, greeting())
    site.router.get('/', makeInvoker(Api)('count'), makeInvoker(Api)('show'))
    expect((await site.fetch()).text).toBe('hello 0')
  })

  test('one invoker serves several containers', async () => {
    const show = makeInvoker(Api)('show')
    const other = createContainer().register({ greeting: asAsync(async () => 'hi').scoped() })
    const sites = [greeting(), other].map((container) => appOn(framework, container))
    for (const site of sites) site.router.get('/', show)
    expect((await sites[0].fetch()).text).toBe('hello 0')
    expect((await sites[1].fetch()).text).toBe('hi 0')
  })

  test('makeClassInvoker calls an old-style constructor with new', async () => {
    function Old({ greeting }) {
      Object.assign(this, { greeting, calls: 7, show: Api.prototype.show })
    }
    const site = appOn(framework, greeting())
    site.router.get('/', makeClassInvoker(Old)('show'))
    expect((await site.fetch()).text).toBe('hello 7')
  })

  test('a param callback shares the instance', async () => {
    const api = makeInvoker(Api)
    const site = appOn(framework, greeting())
    site.router.param('name', api.param('load')).get('/:name', api('show'))
    expect((await site.fetch('/ann')).text).toBe('hello ann 0')
  })

  test("the instance is disposed with the request's scope", async () => {
    const { container, log, disposed } = withTransaction()
    const api = makeInvoker(
      asAsync(async ({ tx }) => Object.assign(new Api({}), { tx })).disposer(({ tx }) => tx.use()),
    )
    const site = appOn(framework, container)
    site.router.get('/', api('show'))
    await site.fetch()
    await disposed
    expect(log).toEqual(['commit', 'use', 'dispose'])
  })

  test.each([
    [makeInvoker(Api)('shwo'), /Api.*has no method.*shwo.*Did you mean.*show/],
    [makeInvoker(async () => ({}))('show'), /asAsync/],
    [makeInvoker(() => null)('show'), /has no method/],
  ])('a missing method says so (%#)', async (handler, message) => {
    const site = appOn(framework, greeting())
    site.router.get('/', handler)
    expect(await site.fetch()).toMatchObject({ status: 500, text: expect.stringMatching(message) })
  })

  test('bad arguments fail at the call', () => {
    expect(() => makeInvoker(undefined)).toThrow(/undefined/)
    expect(() => makeClassInvoker({})).toThrow(/object/)
    expect(() => makeInvoker(Api)()).toThrow(/method's name/)
    expect(() => makeInvoker(Api).param(1)).toThrow(/method's name/)
  })
})

describe.each(expresses)('api.error on $name', (framework) => {
  const api = framework.adapter.makeInvoker(({ greeting }) => ({
    async answer(error, _req, res) {
      await turns()
      res.status(418).send(`${greeting} ${error.message}`)
    },
    pass: (error, _req, _res, next) => next(error),
    fail: async () => Promise.reject(new Error('worse')),
  }))
  const broken = (_req, _res, next) => next(new Error('boom'))

  test.each([
    ['answer', 418, 'hello boom'],
    ['pass', 500, 'handled: boom'],
    ['fail', 500, 'handled: worse'],
  ])('can %s', async (method, status, text) => {
    const site = appOn(framework, greeting())
    site.router.get('/', broken).use(api.error(method))
    expect(await site.fetch()).toMatchObject({ status, text })
  })

  test('passes on an error from before the scope', async () => {
    const site = appOn(framework, greeting(), { above: () => [broken] })
    site.app.use(api.error('answer'))
    expect((await site.fetch()).text).toBe('handled: boom')
  })

  test("sees a plain handler's error, so the request rolls back", async () => {
    const { container, disposed } = withTransaction()
    const site = appOn(framework, container)
    const errors = framework.adapter.makeInvoker(({ tx }) => ({
      back: (_error, _req, res) => tx && res.redirect('/form'),
    }))
    site.router.get('/', broken).use(errors.error('back'))
    expect((await site.fetch()).status).toBe(302)
    expect((await disposed).committed).toBe(false)
  })
})
