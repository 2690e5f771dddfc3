import { once } from 'node:events'
import { setImmediate as tick } from 'node:timers/promises'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { expresses, frameworks, koas } from '../adapters/frameworks.js'
import { toolsFor } from './support.js'

const on = (matcher, ...middlewares) => ({ matcher, middlewares })

describe.each(frameworks)('$name', (framework) => {
  const { defineMiddlewares, handler, inject, mount, start } = toolsFor(framework)
  const define = (...routes) => defineMiddlewares({ routes })
  const deny = handler(({ send }) => send('denied', 403))
  const ok = handler(({ send }) => send('ok'))

  test('a guard on /admin/users runs for /Admin/users/', async () => {
    const { ask } = await start((app) => {
      app.use(define(on('/admin/users', deny)))
      mount(app, framework.createRouter().get('/admin/users', ok))
    })
    expect((await ask('/Admin/users/')).status).toBe(403)
  })

  describe.each([true, false])('scoped: %s', (scoped) => {
    test('matching entries run in order, as they were when defined', async () => {
      const { ask, log } = await start(
        (app, { note }) => {
          const first = on('/a*', note(1), note(2))
          app.use(define(first, on('/b', note('b')), on('/a'), on('*', note(3))))
          first.middlewares.push(note('late'))
        },
        { scoped },
      )
      expect((await ask('/a')).text).toBe('end')
      expect(log).toEqual([1, 2, 3])
    })

    test.each([new Error('no'), undefined, null, 0, '', false, 'route', 'router'])(
      'a guard that fails with %s stops the request, once',
      async (thrown) => {
        const fail = () => {
          throw thrown
        }
        const { ask, log, errors } = await start(
          (app, { note }) => {
            const rejects = () => tick().then(fail)
            app.use(define(on('/a', fail, note(1)), on('/b', rejects), on('*', note(2))))
            app.use(note('route'))
          },
          { scoped },
        )
        expect([(await ask('/a')).status, (await ask('/b')).status]).toEqual([500, 500])
        expect(log).toEqual([])
        expect(errors.map((error) => ('cause' in error ? error.cause : error))).toEqual([
          thrown,
          thrown,
        ])
      },
    )
  })

  test('a value that an entry registers reaches injected middleware', async () => {
    const { ask } = await start((app) => {
      const supply = handler(async ({ req, scope, next }) => {
        await tick()
        scope.registerValue({ tenant: req.params.tenant })
        return next()
      })
      const answer = inject(({ tenant }) => handler(({ send }) => send(tenant)))
      app.use(define(on('/:tenant/*', supply), on('*', answer)))
    })
    const replies = await Promise.all([ask('/a/x'), ask('/b/x')])
    expect(replies.map(({ text }) => text)).toEqual(['a', 'b'])
  })

  test('an error vetoes the commit, even if it is answered with a redirect', async () => {
    const { ask, log, errors } = await start((app) => {
      const fail = handler(({ scope }) => {
        scope.resolve('tx')
        throw Object.assign(new Error('Log in'), { status: 302 })
      })
      app.use(define(on('*', fail)))
    })
    expect((await ask('/')).status).toBe(302)
    await vi.waitFor(() => expect(log).toEqual(['close']))
    expect(errors).toHaveLength(1)
  })

  test('the scope stays open while a middleware works on after the client left', async () => {
    const client = new AbortController()
    const { url, log } = await start((app, { log }) => {
      const slow = handler(async ({ scope }) => {
        scope.resolve('tx')
        client.abort()
        await once(scope.signal, 'abort')
        for (let turn = 0; turn < 5; turn++) await tick()
        log.push('done')
      })
      app.use(define(on('*', slow)))
    })
    await expect(fetch(url, { signal: client.signal })).rejects.toThrow()
    await vi.waitFor(() => expect(log).toEqual(['done', 'close']))
  })

  test('params belong to their entry alone', async () => {
    const { ask, log } = await start((app, { log }) => {
      const look = handler(({ req, next }) => {
        log.push({ ...req.params })
        return next()
      })
      app.use(define(on('/:a/*', look, look), on('/x/:b', look)))
      mount(app, framework.createRouter().get('/x/:c', look))
    })
    await ask('/x/1')
    expect(log).toEqual([{ a: 'x' }, { a: 'x' }, { b: '1' }, { c: '1' }])
  })

  test('a rewritten path or method meets its guards, wherever they are listed', async () => {
    const rewrite = (changes) =>
      handler(({ req, next }) => {
        Object.assign(req, changes)
        return next()
      })
    const { ask, log } = await start((app, { note }) => {
      app.use(
        define(
          on('*', note('once')),
          on('/early', deny),
          { ...on('*', deny), method: 'DELETE' },
          on('/a', rewrite({ url: '/early' })),
          on('/b', rewrite({ url: '/late' })),
          on('/c', rewrite({ method: 'delete' })),
          on('/d', rewrite({ url: '/late#' })),
          on('/late', deny),
        ),
      )
    })
    for (const path of ['/a', '/b', '/c']) expect((await ask(path)).status, path).toBe(403)
    expect(log).toEqual(['once', 'once', 'once'])
    expect((await ask('/d')).status).toBe(400)
  })

  test('matchers are relative to the router, however often it is nested', async () => {
    const { ask } = await start((app) => {
      const inner = framework.createRouter({ mergeParams: true })
      const showParams = handler(({ req, send }) => send(JSON.stringify(req.params)))
      inner.use(define(on('/admin/:id', showParams), on('/', deny), on('/v1/*', deny)))
      inner.get('/admin/:id', ok).get('/', ok).get('/open', ok)
      const outer = framework.createRouter()
      mount(outer, inner, '/v1')
      mount(outer, inner, '/t/:tenant')
      mount(app, outer.get('/admin/:id', ok))
    })
    expect((await ask('/V1/admin/1')).text).toBe('{"id":"1"}')
    expect((await ask('/t/a/admin/1')).text).toBe('{"tenant":"a","id":"1"}')
    expect((await ask('/v1')).text).toBe('denied')
    expect((await ask('/v1/open')).text).toBe('ok')
    expect((await ask('/admin/1')).text).toBe('ok')
  })
})

describe.each(expresses)('$name', (framework) => {
  const { defineMiddlewares, start } = toolsFor(framework)
  const define = (...routes) => defineMiddlewares({ routes })

  test.each([
    ['route', ['next entry', 'same router', 'app']],
    ['router', ['app']],
  ])("next('%s') in an entry", async (signal, ran) => {
    const { ask, log } = await start((app, { note }) => {
      const leave = (_req, _res, next) => next(signal)
      const guards = define(on('*', leave, note('same entry')), on('*', note('next entry')))
      app.use(framework.createRouter().use(guards, note('same router')), note('app'))
    })
    await ask('/')
    expect(log).toEqual(ran)
  })

  test.each([true, false])('next(error), then a rejection, is one error (%s)', async (scoped) => {
    const reported = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => reported.mockRestore())
    const [first, second] = [new Error('first'), new Error('second')]
    const twice = async (_req, _res, next) => {
      next(first)
      throw second
    }
    const { ask, errors } = await start((app) => app.use(define(on('*', twice))), { scoped })
    await ask('/')
    expect(errors).toEqual([first])
    expect(reported.mock.calls).toEqual([[second]])
  })

  test('a target that Express cuts in the wrong place gets 400 below a mount', async () => {
    const { ask } = await start((app) => {
      app.use('/t/:tenant', define(on('/users', (_req, res) => res.sendStatus(403))))
      app.get('/t/:tenant/users', (_req, res) => res.send('ok'))
    })
    expect((await ask('http://localhost/t/a/users')).status).toBe(403)
    expect((await ask("http://localhost/t/'''/users")).status).toBe(400)
  })

  test("a route's params come back after an entry inside it", async () => {
    const { ask } = await start((app) => {
      const guards = define(on('/:id/*', (_req, _res, next) => next()))
      app.get('/u/:id', guards, (req, res) => res.send(req.params.id))
    })
    expect((await ask('/u/7')).text).toBe('7')
  })
})

describe.each(koas)('$name', (framework) => {
  const { defineMiddlewares, handler, mount, start } = toolsFor(framework)
  const define = (...routes) => defineMiddlewares({ routes })
  const deny = handler(({ send }) => send('denied', 403))
  const ok = handler(({ send }) => send('ok'))
  const guards = define(on('/admin', deny))

  test("an entry has its params again after next(), and upstream has the route's", async () => {
    const { ask, log } = await start((app, { log }) => {
      const lookAfter = (ctx, next) => next().then(() => log.push(ctx.params))
      app.use(lookAfter).use(define(on('/:a', lookAfter), on('/:b', lookAfter)))
      mount(app, framework.createRouter().get('/:c', ok))
    })
    await ask('/1')
    expect(log).toEqual([{ b: '1' }, { a: '1' }, { c: '1' }])
  })

  test('calling next() twice is an error, and runs the route once', async () => {
    const { ask, log, errors } = await start((app, { note }) => {
      app.use(define(on('*', (_ctx, next) => next().then(next)))).use(note('route'))
    })
    await ask('/')
    expect(log).toEqual(['route'])
    expect(errors.map(({ message }) => message)).toEqual(['next() called multiple times'])
  })

  test.each([
    ['with a prefix set later', (router) => router.use(guards).get('/admin', ok).prefix('/v2')],
    ['in a route', (router) => router.prefix('/v2').get('/admin', guards, ok)],
    [
      'in other middleware',
      (router) =>
        router
          .prefix('/v2')
          .use((ctx, next) => guards(ctx, next))
          .get('/admin', ok),
    ],
    [
      'after a rewrite that comes too late to change the route',
      (router) =>
        router
          .prefix('/v2')
          .use((ctx, next) => Object.assign(ctx, { path: '/v2/open' }) && next(), guards)
          .get('/admin', ok),
    ],
  ])('a guard in a prefixed router runs %s', async (_name, setUp) => {
    const { ask } = await start((app) => {
      mount(app, setUp(framework.createRouter({ prefix: '/v1' })))
    })
    expect((await ask('/v2/admin')).text).toBe('denied')
  })

  test('a guard follows ctx.newRouterPath', async () => {
    const { ask } = await start((app) => {
      app.use((ctx, next) => Object.assign(ctx, { newRouterPath: '/admin' }) && next()).use(guards)
      mount(app, framework.createRouter().get('/admin', ok))
    })
    expect((await ask('/other')).text).toBe('denied')
  })

  test('a prefix whose end can not be told fails at once', () => {
    const router = framework.createRouter({ prefix: '/api{/:version}' })
    expect(() => router.use(guards)).toThrow("below a router's prefix")
  })
})
