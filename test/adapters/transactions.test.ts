// A request's transaction, on a stand-in with a pool. `npm run check:databases` has the real ones.
import { PassThrough } from 'node:stream'
import { asInput, asValue } from '@scopewire/core'
import { describe, expect, test, vi } from 'vitest'
import { withDatabase, write } from '../../packages/core/test/lifecycle/support.js'
import { frameworks } from './frameworks.js'
import { aborted, appOn, failing } from './support/app.js'
import { checkpoint, latch, turns } from './support/timing.js'

describe.each(frameworks)('$name', (framework) => {
  const boom = new Error('boom')

  function serving(handler, dbOptions?, options?) {
    const { db, root } = withDatabase(dbOptions)
    const site = appOn(framework, root, options)
    site.router.get('/', site.controller(handler))
    const fetch = () => site.fetch().finally(() => root.idle())
    return { ...site, db, root, fetch }
  }

  test.each([
    ['succeeds', () => 'done', 200, ['request', 'job']],
    ['throws', failing(boom), 500, ['job']],
    ['answers 409', ({ reply }) => reply('', 409), 409, ['job']],
  ])('one that %s lets a waitUntil job have its connection', async (_how, end, status, rows) => {
    const handler = async (view) => {
      await write(view.scope, 'request')
      view.scope.waitUntil(view.scope.withScope({}, (job) => write(job, 'job')))
      return end(view)
    }
    const site = serving(handler, { size: 1 })
    expect((await site.fetch()).status).toBe(status)
    expect(site.db).toMatchObject({ rows, open: 0 })
  })

  test('a scope that the app disposes before its reply gives no 200', async () => {
    const site = serving(({ scope }) =>
      write(scope, 1)
        .then(() => scope.dispose())
        .then(() => 'saved'),
    )
    expect((await site.fetch()).status).toBe(500)
    expect(site.db).toMatchObject({ rows: [], open: 0 })
  })

  test('an event stream that has committed holds no connection', async () => {
    const site = serving(async ({ scope }) => {
      await write(scope, 1)
      await scope.commit()
      const events = new PassThrough()
      events.write('data: 1\n\n')
      return events
    })
    await (await site.send()).begun
    expect(site.db).toMatchObject({ rows: [1], open: 0 })
  })

  test('it stays open under a tracked handler whose client has left, then rolls back', async () => {
    const site = serving(async ({ scope }) => {
      await write(scope, 1)
      client.leave()
      await aborted(scope)
      await turns()
      await write(scope, 2)
      scope.afterCommit(() => site.db.log.push('mail'))
    })
    const client = await site.send()
    await vi.waitFor(() => expect(site.db.log).toEqual(['ROLLBACK']))
    await site.root.idle()
    expect(site).toMatchObject({ handled: [], reported: [], db: { rows: [], log: ['ROLLBACK'] } })
  })

  test('one first built after the reply ends when all work has settled', async () => {
    const site = serving(({ scope, res }) => {
      const sent = new Promise((resolve) => res.once('finish', resolve))
      scope.waitUntil(
        sent
          .then(() => write(scope, 1))
          .then(turns)
          .then(() => write(scope, 2)),
      )
    })
    await site.fetch()
    expect(site.db.rows).toEqual([1, 2])
  })

  test('a job that waits for the pool gives 503, and names the cause', async () => {
    const handler = ({ scope }) =>
      write(scope, 1).then(() => scope.withScope({}, (job) => write(job, 2)))
    const { status, text } = await serving(handler, { size: 1, beginTimeoutMs: 100 }).fetch()
    expect([status, text]).toEqual([503, expect.stringContaining('enclosing scope')])
  })

  test.each([true, false])("a joined job's failure is no 200 (awaited: %s)", async (awaited) => {
    const site = serving(async ({ scope }) => {
      await write(scope, 1)
      const job = scope.withScope({ tx: scope.cradle.tx }, failing(boom)).catch(() => {})
      if (awaited) await job
    })
    expect((await site.fetch()).status).toBe(500)
    expect(site.db).toMatchObject({ rows: [], open: 0 })
  })

  describe('afterCommit', () => {
    test("doesn't delay the reply, and outlives unrelated work that fails", async () => {
      const mail = checkpoint()
      const site = serving(async ({ scope }) => {
        await write(scope, 'order')
        scope.waitUntil(Promise.reject(boom))
        scope.afterCommit(() => mail.pass().then(() => Promise.reject(new Error('bounced'))))
      })
      expect((await (await site.send()).done).status).toBe(204)
      await mail.reached
      mail.open()
      await site.root.idle()
      expect(site.reported.map(({ message }) => message)).toEqual(['boom', 'bounced'])
    })

    test('never runs if the commit fails', async () => {
      const mail = vi.fn()
      const handler = ({ scope }) => write(scope, 1).then(() => scope.afterCommit(mail))
      expect((await serving(handler, { beforeCommit: failing(boom) }).fetch()).status).toBe(500)
      expect(mail).not.toHaveBeenCalled()
    })

    test.each([
      [200, 2],
      [404, 0],
    ])('with nothing to commit, follows a reply of %i', async (status, calls) => {
      const [mail, answered] = [vi.fn(), latch()]
      const site = serving(({ scope, reply }) => {
        scope.afterCommit(mail)
        scope.waitUntil(
          answered
            .then(turns)
            .then(() => scope.afterCommit(mail))
            .then(failing(boom)),
        )
        reply('', status)
      })
      answered.open(await (await site.send()).done)
      await site.root.idle()
      expect(mail).toHaveBeenCalledTimes(calls)
    })
  })

  describe('an input supplied to the container itself', () => {
    const mistaken = (container) => {
      const site = appOn(framework, container)
      site.router.get(
        '/',
        site.controller(() => void container.registerValue({ user: 'ann' })),
      )
      return site
    }
    const declared = () => withDatabase().root.register({ user: asInput() })

    test.each([
      ['the root', declared],
      ['a root that a test gave a user', () => declared().registerValue({ user: 'test' })],
      ['a tenant', () => declared().createScope()],
    ])('is refused on %s while a request is being answered, and not after', async (_name, make) => {
      const container = make()
      const site = mistaken(container)
      expect((await site.fetch()).text).toContain('req.scope')
      expect(site.handled).toMatchObject([{ code: 'SHARED_INPUT' }])
      expect(container.registerValue({ user: 'script' }).cradle.user).toBe('script')
    })

    test('may be any other key', async () => {
      const site = mistaken(withDatabase().root.register({ user: asValue('anon') }))
      expect((await site.fetch()).status).toBe(204)
    })
  })
})
