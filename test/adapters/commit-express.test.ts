import { describe, expect, test } from 'vitest'
import { expresses, serve } from './frameworks.js'
import { appOn, failing, withTransaction } from './support/app.js'
import { send } from './support/client.js'

describe.each(expresses)('$name', (framework) => {
  const boom = new Error('boom')
  const json = { status: 200, text: '{"id":1}', complete: true }
  const reply = ({ scope, res }) => scope.resolve('tx') && res.json({ id: 1 })

  function setUp(hooks?) {
    const transaction = withTransaction(hooks)
    return { ...appOn(framework, transaction.container), ...transaction }
  }

  test('while the commit is pending, the response acts as sent', async () => {
    const site = setUp()
    const seen = {}
    const handler = (view) => {
      const res = reply(view)
      Object.assign(seen, { sent: res.headersSent, ended: res.writableEnded })
      res.status(500).write('more')
      res.end('again')
      try {
        res.setHeader('X-Late', '1')
      } catch ({ code }) {
        seen.code = code
      }
    }
    site.router.get('/', site.plain(handler))
    expect(await site.fetch()).toMatchObject(json)
    expect(seen).toEqual({ sent: true, ended: true, code: 'ERR_HTTP_HEADERS_SENT' })
  })

  describe.each(['plain', 'tracked'])('a %s handler that replies', (kind) => {
    test('and calls next still sends its JSON', async () => {
      const site = setUp()
      site.router.get(
        '/',
        site[kind]((view) => reply(view) && view.next()),
      )
      expect(await site.fetch()).toMatchObject(json)
      expect((await site.disposed).ok).toBe(true)
    })

    test('and throws still sends its JSON', async () => {
      const site = setUp()
      const handler = (view) => {
        reply(view)
        throw boom
      }
      site.router.get('/', site[kind](handler))
      expect(await site.fetch()).toMatchObject(json)
      expect(await site.disposed).toMatchObject({ committed: true, ok: kind === 'plain' })
      expect(site[kind === 'plain' ? 'handled' : 'reported']).toEqual([boom])
    })
  })

  test.each([
    [{}, ['commit', 'next', 'dispose']],
    [{ commit: failing(boom) }, ['dispose']],
  ])("a tracked handler's next waits for the commit to succeed (%#)", async (hooks, log) => {
    const site = setUp(hooks)
    site.router.get(
      '/',
      site.tracked((view) => reply(view) && view.next()),
      () => site.log.push('next'),
    )
    await site.fetch()
    await site.disposed
    expect(site.log).toEqual(log)
  })

  test("a failed commit goes to the route's own router first", async () => {
    const site = setUp({ commit: failing(boom) })
    site.router.get('/', site.plain(reply))
    site.router.use((error, _req, res, _next) => res.status(409).send(error.message))
    expect(await site.fetch()).toMatchObject({ status: 409, text: 'boom' })
  })

  test("once routing has ended, a failed commit goes to Express's default", async () => {
    const { container } = withTransaction({ commit: failing(boom) })
    const app = framework.createApp().use(framework.adapter.scopePerRequest(container))
    app.get('/', (req, res, next) => reply({ scope: req.scope, res }) && next())
    const response = await send((await serve(app)).url).done
    expect(response).toMatchObject({ status: 500, text: expect.stringContaining('Error: boom') })
  })

  test.each([
    ['200', (res) => res.send('fine'), 500],
    ['200 by writeHead', (res) => res.writeHead(200).end('fine'), undefined],
    ['a redirect', (res) => res.redirect('/form'), 302],
    ['200 after rollback()', (res) => res.req.scope.rollback() ?? res.send('fine'), 200],
  ])('an error handler answers %s', async (_name, answer, status) => {
    const site = setUp()
    site.router.get(
      '/',
      site.tracked(({ scope, next }) => scope.resolve('tx') && next(boom)),
    )
    site.router.use((_error, _req, res, _next) => answer(res))
    expect((await site.fetch()).status).toBe(status)
    expect((await site.disposed).committed).toBe(false)
    const refused = status === 500 || status === undefined
    expect(site.reported).toMatchObject(refused ? [{ code: 'NOT_COMMITTED', cause: boom }] : [])
  })

  test('a reply that Node refuses reaches the error handlers', async () => {
    const site = setUp()
    const handler = ({ scope, res }) => {
      scope.resolve('tx')
      res.statusCode = 1000
      res.end()
    }
    site.router.get('/', site.tracked(handler))
    expect((await site.fetch()).status).toBe(500)
    expect(site.handled).toMatchObject([{ code: 'ERR_HTTP_INVALID_STATUS_CODE' }])
  })
})
