import { asAsync, asInput, createContainer } from '@scopewire/core'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { frameworks } from './frameworks.js'
import { aborted, appOn, failing, withTransaction } from './support/app.js'
import { checkpoint, latch, turns } from './support/timing.js'

describe.each(frameworks)('$name', (framework) => {
  const { scopePerRequest, controller } = framework.adapter
  const boom = new Error('boom')
  const useTx = controller(({ tx }) => tx.use())

  test.each([
    [{ input: () => ({}) }, /no option "input".*inputs/],
    [{ inputs: {} }, /inputs option expects a function/],
    [{ shouldCommit: true }, /shouldCommit option expects a function/],
    [{ onError: 'log' }, /onError option expects a function/],
    [{ ambient: 'yes' }, /ambient option expects a boolean/],
    [{ abortGraceMs: -1 }, /abortGraceMs/],
    [{ abortGraceMs: Number.NaN }, /abortGraceMs/],
    [{ abortGraceMs: '5' }, /abortGraceMs/],
    [null, /expects a plain object/],
  ])('refuses %o when mounted', (options, message) => {
    expect(() => scopePerRequest(createContainer(), options)).toThrow(message)
  })

  test.each([undefined, {}, createContainer])('refuses %o for a container', (container) => {
    expect(() => scopePerRequest(container)).toThrow(/expects a container/)
  })

  describe('inputs', () => {
    const echo = (inputs) => {
      const site = appOn(framework, createContainer().register({ user: asInput() }), { inputs })
      site.router.get(
        '/',
        controller(({ user }) => user),
      )
      return site
    }

    test.each([
      ['sync', (values) => values],
      ['async', (values) => turns().then(() => values)],
    ])('may be %s', async (_name, give) => {
      const site = echo((...args) => give({ user: [args[0].get('user'), args.length] }))
      const { text } = await site.fetch('/', { headers: { user: 'ann' } })
      expect(JSON.parse(text)).toEqual(['ann', framework.isKoa ? 1 : 2])
    })

    const denied = Object.assign(new Error('Who?'), { status: 401 })
    test.each([
      ['throws', () => vi.fn().mockThrow(denied)(), 401, /Who/],
      ['rejects', failing(denied), 401, /Who/],
      ['rejects with nothing', failing(undefined), 500, /threw undefined/],
      ['returns nothing', () => {}, 500, /inputs option.*plain object/],
    ])('that %s stops the request', async (_name, inputs, status, message) => {
      const site = echo(inputs)
      expect(await site.fetch()).toMatchObject({ status, text: expect.stringMatching(message) })
      expect(site.handled).toHaveLength(1)
    })
  })

  describe('shouldCommit', () => {
    test('can commit a request that failed', async () => {
      const { container, disposed } = withTransaction()
      const shouldCommit = vi.fn(() => true)
      const site = appOn(framework, container, { shouldCommit })
      site.router.get(
        '/',
        controller(({ tx }) => tx && Promise.reject(boom)),
      )
      expect((await site.fetch()).status).toBe(500)
      expect(await disposed).toMatchObject({ ok: false, committed: true })
      expect(shouldCommit.mock.calls).toEqual([[{ status: 500, error: boom, aborted: false }]])
    })

    test('can roll back a 200', async () => {
      const { container, disposed } = withTransaction()
      const site = appOn(framework, container, { shouldCommit: () => false })
      site.router.get('/', useTx)
      expect((await site.fetch()).status).toBe(200)
      expect(await disposed).toEqual({ ok: false, committed: false, aborted: false })
      expect(site.reported).toEqual([])
    })

    test('can commit for a client that left', async () => {
      const { container, disposed } = withTransaction()
      const site = appOn(framework, container, { shouldCommit: ({ aborted }) => aborted })
      const work = async ({ scope }) => {
        scope.resolve('tx')
        client.leave()
        await aborted(scope)
      }
      site.router.get('/', site.tracked(work))
      const client = await site.send()
      expect(await disposed).toMatchObject({ committed: true, aborted: true })
    })

    test('cannot commit work that outlasts the grace', async () => {
      const { container, disposed } = withTransaction()
      const site = appOn(framework, container, { shouldCommit: () => true, abortGraceMs: 50 })
      const neverEnds = ({ scope, ctx }) => {
        if (ctx) ctx.respond = false
        scope.resolve('tx')
        client.leave()
      }
      site.router.get('/', site.plain(neverEnds))
      const client = await site.send()
      expect(await disposed).toMatchObject({ committed: false, aborted: true })
    })

    test.each([
      ['throws', vi.fn().mockThrow(boom), /boom/],
      ['is async', async () => true, /true or false/],
      ['returns nothing', () => {}, /true or false/],
    ])('that %s fails the request', async (_name, shouldCommit, message) => {
      const { container, disposed } = withTransaction()
      const site = appOn(framework, container, { shouldCommit })
      site.router.get('/', useTx)
      expect(await site.fetch()).toMatchObject({
        status: 500,
        text: expect.stringMatching(message),
      })
      expect((await disposed).committed).toBe(false)
    })
  })

  describe('onError', () => {
    async function logged(options) {
      const heard = latch()
      const spy = vi.spyOn(console, 'error').mockImplementation((...args) => heard.open(args))
      onTestFinished(() => spy.mockRestore())
      const site = appOn(framework, withTransaction({ dispose: failing(boom) }).container, options)
      if (framework.isKoa) site.app.on('error', (error, ctx) => heard.open([error, ctx.path]))
      site.router.get('/', useTx)
      expect((await site.fetch()).status).toBe(200)
      return heard
    }

    test("is by default Koa's error event, or console.error", async () => {
      const [error, path] = await logged({ onError: undefined })
      expect(error.errors).toEqual([boom])
      expect(path).toBe(framework.isKoa ? '/' : undefined)
    })

    const own = new Error('the logger is down')
    test.each([vi.fn().mockThrow(own), failing(own)])(
      'that fails loses neither error',
      async (onError) => {
        expect(await logged({ onError })).toMatchObject([{ errors: [boom] }, own])
      },
    )
  })

  test('abortGraceMs never cuts a build or a tracked handler short', async () => {
    const { container, log, disposed } = withTransaction()
    const [build, handler] = [checkpoint(), checkpoint()]
    container.register({ slow: asAsync(({ tx }) => build.pass().then(() => tx)).scoped() })
    const site = appOn(framework, container, { abortGraceMs: 0 })
    site.router.get(
      '/',
      controller(({ slow }) => handler.pass().then(() => slow.use())),
    )
    const client = await site.send()
    for (const point of [build, handler]) {
      await point.reached
      client.leave()
      await new Promise((resolve) => setTimeout(resolve, 20))
      point.open()
    }
    await disposed
    expect(log).toEqual(['use', 'dispose'])
  })
})
