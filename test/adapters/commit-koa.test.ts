import { describe, expect, test } from 'vitest'
import { koas } from './frameworks.js'
import { appOn, failing, withTransaction } from './support/app.js'
import { sendHttp2 } from './support/client.js'
import { latch, turns } from './support/timing.js'

describe.each(koas)('$name', (framework) => {
  const boom = new Error('boom')

  function setUp({ upstream, handler, commit, ...options }) {
    const transaction = withTransaction({ commit })
    const above = () => (upstream ? [upstream] : [])
    const site = appOn(framework, transaction.container, { above, ...options })
    site.router.get('/', (ctx) => handler(ctx, ctx.state.container.resolve('tx')))
    return { ...site, ...transaction }
  }
  const setBody = (ctx) => Object.assign(ctx, { body: 'done' })

  test('a buffered success has committed when the middleware above resumes', async () => {
    const upstream = (_ctx, next) => next().then(() => site.log.push('above'))
    const site = setUp({ upstream, handler: setBody })
    await site.fetch()
    await site.disposed
    expect(site.log).toEqual(['commit', 'above', 'dispose'])
  })

  test.each([
    [turns, 200, 'done', []],
    [failing(boom), 500, 'Internal Server Error', [boom]],
  ])('a body set above is a 200 only if committed (%#)', async (commit, status, text, reported) => {
    const upstream = (ctx, next) => next().then(() => setBody(ctx))
    const site = setUp({ upstream, commit, handler: () => {} })
    expect(await site.fetch()).toMatchObject({ status, text })
    expect((await site.disposed).committed).toBe(status === 200)
    expect(site.reported).toEqual(reported)
  })

  test.each([
    ['an error', { handler: failing(boom) }],
    ['a failed commit', { handler: setBody, commit: failing(boom) }],
  ])('a 200 set above over %s becomes 500', async (_name, parts) => {
    const upstream = (ctx, next) => next().catch(() => Object.assign(ctx, { status: 200 }))
    const site = setUp({ upstream, ...parts })
    expect((await site.fetch()).status).toBe(500)
    expect(site.reported).toMatchObject([{ code: 'NOT_COMMITTED', cause: boom }])
  })

  test.each([
    ['a good commit', 204, {}],
    ['a failed commit', 500, { commit: failing(boom) }],
    ['an error', 500, { handler: failing(boom) }],
  ])('on HTTP/2, writeHead(204) after %s gives %i', async (_name, status, parts) => {
    const upstream = async (ctx, next) => {
      await next().catch(() => {})
      Object.assign(ctx, { status: 204, respond: false })
      ctx.res.writeHead(204).end()
    }
    const site = setUp({ upstream, handler: () => {}, http2: true, ...parts })
    expect((await sendHttp2((await site.start()).url).done).status).toBe(status)
    expect((await site.disposed).committed).toBe(status === 204)
  })

  test('a handler that middleware stopped waiting for keeps its scope', async () => {
    const { container, log, disposed } = withTransaction()
    const site = appOn(framework, container)
    const answered = latch()
    const timeOut = (ctx, next) => {
      next()
      ctx.status = 504
    }
    const slow = framework.adapter.controller(({ tx }) => answered.then(turns).then(() => tx.use()))
    site.router.get('/', timeOut, slow)
    answered.open(await site.fetch())
    await disposed
    expect(log).toEqual(['use', 'dispose'])
  })

  test('a response left open by an error is reset after the grace', async () => {
    const handler = (ctx) => {
      ctx.status = 200
      ctx.flushHeaders()
      throw boom
    }
    const site = setUp({ handler, abortGraceMs: 1 })
    expect((await site.fetch()).complete).toBe(false)
    expect(await site.disposed).toMatchObject({ committed: false, error: boom })
  })
})
