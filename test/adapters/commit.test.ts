import { asFunction, createContainer } from '@scopewire/core'
import { describe, expect, test } from 'vitest'
import { frameworks } from './frameworks.js'
import { appOn, failing, withTransaction } from './support/app.js'
import { sendRaw } from './support/client.js'
import { checkpoint, latch, turns } from './support/timing.js'

describe.each(frameworks)('$name', (framework) => {
  const boom = new Error('boom')

  /** A plain handler that has built `tx`. */
  function serving(handler, hooks?, options?) {
    const transaction = withTransaction(hooks)
    const site = appOn(framework, transaction.container, options)
    site.router.get(
      '/',
      site.plain((view) => handler(view, view.scope.resolve('tx'))),
    )
    return { ...site, ...transaction }
  }

  test.each([
    [201, true],
    [399, true],
    [400, false],
    [503, false],
  ])('status %i commits: %s', async (status, committed) => {
    const site = serving(({ reply }) => reply('', status))
    expect((await site.fetch()).status).toBe(status)
    expect(await site.disposed).toEqual({ ok: committed, committed, aborted: false })
  })

  test('rollback() lets a 200 out uncommitted', async () => {
    const site = serving(({ reply, scope }) => scope.rollback() ?? reply('dry run'))
    expect(await site.fetch()).toMatchObject({ status: 200, text: 'dry run' })
    expect(await site.disposed).toMatchObject({ ok: false, committed: false })
  })

  test('commit() by hand is not repeated', async () => {
    const site = serving(({ reply, scope }) => scope.commit().then(() => reply('done')))
    await site.fetch()
    await site.disposed
    expect(site.log).toEqual(['commit', 'dispose'])
  })

  test('a swallowed failure of commit() is no 200', async () => {
    const swallow = ({ reply, scope }) => scope.commit().catch(() => reply('done'))
    const site = serving(swallow, { commit: failing(boom) })
    expect((await site.fetch()).status).toBe(500)
    expect(site.reported).toMatchObject([{ code: 'NOT_COMMITTED', cause: boom }])
  })

  test('hooks run dependents first, and the first failure stops them', async () => {
    const log = []
    const step = (name, factory) =>
      asFunction(factory)
        .scoped()
        .committer(() => {
          if (name === 'b') throw boom
          log.push(name)
        })
        .disposer((_value, { ok, committed }) => log.push([name, ok, committed]))
    const container = createContainer().register({
      a: step('a', ({ b }) => b),
      b: step('b', ({ c }) => c),
      c: step('c', () => 1),
    })
    const site = appOn(framework, container)
    site.router.get(
      '/',
      framework.adapter.controller(({ a }) => a),
    )
    expect((await site.fetch()).text).toBe('handled: boom')
    await container.dispose()
    expect(log).toEqual(['a', ['a', false, true], ['b', false, false], ['c', false, false]])
  })

  test('a failed commit takes back the headers, except for CORS and Vary', async () => {
    const above = (plain) => [
      plain(({ res, next }) => {
        res.setHeader('Set-Cookie', ['early=1']).setHeader('X-Id', 'early')
        return next()
      }),
    ]
    const handler = ({ res, reply }) => {
      res.appendHeader('Set-Cookie', 'late=1').setHeader('X-Id', 'late').setHeader('Location', '/1')
      res.setHeader('Access-Control-Allow-Origin', '*').setHeader('Vary', 'Origin')
      reply({ id: 1 }, 201)
    }
    const response = await serving(handler, { commit: failing(boom) }, { above }).fetch()
    expect(response).toMatchObject({ status: 500, text: 'handled: boom' })
    expect(response.headers).toMatchObject({
      'set-cookie': ['early=1'],
      'x-id': 'early',
      'access-control-allow-origin': '*',
      vary: 'Origin',
    })
    expect(response.headers['content-type']).toMatch(/^text/)
    expect(response.headers).not.toHaveProperty('location')
  })

  test('a commit that rejects with nothing is still a failure', async () => {
    const site = serving(({ reply }) => reply('done'), { commit: failing(undefined) })
    expect((await site.fetch()).status).toBe(500)
  })

  describe('on the raw response', () => {
    const raw = (write) => (view) => {
      if (view.ctx) view.ctx.respond = false
      view.res.statusCode = 200
      return write(view.res, view)
    }

    test.each([
      ['a flushed 204', (res) => res.writeHead(204).flushHeaders()],
      ['a flushed empty body', (res) => res.setHeader('Content-Length', 0).flushHeaders()],
      [
        'a length given to writeHead',
        (res) => res.writeHead(200, { 'Content-Length': 2 }).write('é'),
      ],
      ['an encoded chunk', (res) => res.setHeader('Content-Length', 2).write('6162', 'hex')],
    ])('%s is not complete before the commit', async (_name, write) => {
      const commit = checkpoint()
      const handler = raw(async (res) => {
        write(res)
        await turns()
        res.end()
      })
      const client = await serving(handler, { commit: commit.pass }).send()
      await commit.reached
      await turns()
      expect(client.complete).toBe(false)
      commit.open()
      expect((await client.done).complete).toBe(true)
    })

    test.each([
      [turns, { complete: true, text: 'abcdef' }],
      [failing(boom), { complete: false }],
    ])('a hook built in mid-body still holds the end (%#)', async (commit, expected) => {
      const site = appOn(framework, withTransaction({ commit }).container)
      const handler = raw((res, { scope }) => {
        res.setHeader('Content-Length', 6).write('ab')
        scope.resolve('tx')
        res.write('cd')
        res.write('ef', () => res.end())
      })
      site.router.get('/', site.plain(handler))
      expect(await site.fetch()).toMatchObject(expected)
    })

    test.each([undefined, ({ status }) => status < 400])(
      'an error status set after a 200 has left resets it (%#)',
      async (shouldCommit) => {
        const handler = raw((res) => {
          res.write('partial')
          res.statusCode = 500
          res.end()
        })
        const site = serving(handler, {}, { shouldCommit })
        expect((await site.fetch()).complete).toBe(false)
        expect((await site.disposed).committed).toBe(false)
        expect(site.reported).toMatchObject([{ code: 'NOT_COMMITTED' }])
      },
    )

    test.each([
      ['a failed commit', (res) => res.end()],
      ['a destroyed response', (res) => res.destroy()],
    ])('an HTTP/1.0 client can tell %s from the end of the body', async (_name, finish) => {
      const handler = raw((res) => {
        res.write('partial')
        client.begun.then(() => finish(res))
      })
      const site = serving(handler, { commit: failing(boom) }, { abortGraceMs: 0 })
      const client = sendRaw((await site.start()).port, 'GET / HTTP/1.0\r\n\r\n')
      expect((await client.done).reset).toBe(true)
    })

    test('an HTTP/1.0 client gets a committed stream whole', async () => {
      const site = serving(raw((res) => res.write('a') && res.end('b')))
      const client = sendRaw((await site.start()).port, 'GET / HTTP/1.0\r\n\r\n')
      expect(await client.done).toEqual({ reset: false, text: expect.stringMatching(/\nab$/) })
    })
  })

  describe('waitUntil', () => {
    function inBackground(work, built) {
      const { container, log, disposed } = withTransaction()
      const site = appOn(framework, container)
      const replied = latch()
      const handler = ({ scope, reply }) => {
        if (built) scope.resolve('tx')
        scope.waitUntil(replied.then(turns).then(() => work(scope.resolve('tx'))))
        reply('accepted', 202)
      }
      site.router.get('/', site.plain(handler))
      site.fetch().then(replied.open)
      return disposed.then(async (outcome) => ({ ...site, ...(await replied), log, outcome }))
    }

    test('keeps the scope open, and what it builds commits afterwards', async () => {
      const result = await inBackground((tx) => tx.use())
      expect(result).toMatchObject({ log: ['use', 'commit', 'dispose'], outcome: { ok: true } })
    })

    test.each([true, false])(
      'that fails is reported (built before the reply: %s)',
      async (built) => {
        const result = await inBackground(failing(boom), built)
        expect(result).toMatchObject({ status: 202, handled: [], reported: [boom] })
        expect(result.outcome).toEqual({ ok: false, committed: built, aborted: false, error: boom })
      },
    )
  })

  test.each([200, 404])('outcome.ok follows status %i without any commit hook', async (status) => {
    const disposed = latch()
    const mail = asFunction(() => ({}))
      .scoped()
      .disposer((_mail, { ok }) => disposed.open(ok))
    const site = appOn(framework, createContainer().register({ mail }))
    site.router.get(
      '/',
      site.plain(({ scope, reply }) => reply(scope.resolve('mail'), status)),
    )
    await site.fetch()
    expect(await disposed).toBe(status === 200)
  })
})
