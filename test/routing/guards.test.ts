import compression from 'compression'
import koaMount from 'koa-mount'
import koaStatic from 'koa-static'
import { describe, expect, test } from 'vitest'
import { expresses, frameworks, koas, serve } from '../adapters/frameworks.js'
import { filesIn, folderOf, koaRouters, mountAt, serveSockets } from './servers.js'
import { toolsFor } from './support.js'

const root = folderOf([
  'open.txt',
  'docs/index.html',
  'private/f.txt',
  ...['ann', 'anna', 'bob', 'a+b'].map((owner) => `files/${owner}/f.txt`),
  'files/ann/sub/f.txt',
])

const pass = (_ctx, next) => next()

function guardsFor(framework) {
  const { defineMiddlewares, handler, start } = toolsFor(framework)
  const guard = (matcher, admits = (_params) => false) =>
    defineMiddlewares({
      routes: [
        {
          matcher,
          middlewares: [
            handler(({ req, next, send }) => (admits(req.params) ? next() : send('denied', 403))),
          ],
        },
      ],
    })
  /** The same as `start`, with `expectAll({ target: text or status })`. */
  async function run(build) {
    const started = await start(build)
    const expectAll = async (expected) => {
      const got = {}
      for (const target of Object.keys(expected)) {
        const { status, text } = await started.ask(target)
        got[target] = status === 200 ? text : status
      }
      expect(got).toEqual(expected)
    }
    return { ...started, expectAll }
  }
  const showId = handler(({ req, send }) => send(req.params.id ?? 'ok'))
  return { guard, run, showId }
}

describe.each(frameworks)('$name', (framework) => {
  const { handler, mount } = toolsFor(framework)
  const { guard, run, showId } = guardsFor(framework)
  const files = filesIn(framework, root)
  const onlyAnn = ({ owner }) => owner === 'ann'

  test('a guarded file is refused however its path is spelled', async () => {
    const { expectAll } = await run((app) =>
      app.use(guard('/private/*')).use(guard('/docs/index.html')).use(files),
    )
    await expectAll({
      '/a%5Cb/../private/f.txt': 403,
      '/a%5Cb%2F%2e%2e%2Fprivate/f.txt': 403,
      '/a%5C..%5Cprivate/f.txt': 403,
      '/a%2Fb/../private/f.txt': 403,
      '/docs/': 403,
      '/a%5Cb/../open.txt': 'open.txt',
    })
  })

  test.each(['/files/:owner/*', /^\/files\/(?<owner>\w+)/])(
    "%s is not shown one owner while another's file is served",
    async (matcher) => {
      const { expectAll, errors } = await run((app) => app.use(guard(matcher, onlyAnn)).use(files))
      await expectAll({
        '/files/ann/..%2Fbob/f.txt': 400,
        '/files/ann/../bob/f.txt': 400,
        '/files/ann/%2e%2e%5Cbob/f.txt': 400,
        '/files/ann%61/f.txt': 403,
        '/files/ann/sub%2Ff.txt': 'files/ann/sub/f.txt',
        '/files/ann/sub/../f.txt': 'files/ann/f.txt',
      })
      expect(errors.map(({ code }) => code)).toEqual(Array(3).fill('AMBIGUOUS_TARGET'))
    },
  )

  test('an encoded slash in a param reaches a route, and not a file server', async () => {
    const seen = []
    const { ask, expectAll, log } = await run((app) => {
      const notBob = ({ owner }) => seen.push(owner) && owner !== 'bob'
      app.use(guard('/files/:owner/*', notBob))
      app.use(handler(({ scope, next }) => scope.resolve('tx') && next()))
      mount(app, framework.createRouter().get('/files/:id/info', showId))
      app.use(files)
    })
    await expectAll({ '/files/a%2Fb/info': 'a/b', '/files/a%5Cb/info': 'a\\b' })
    expect(seen).toEqual(['a/b', 'a\\b'])
    for (const target of ['/files/bob%2Ff.txt', '/files/%2Fbob/f.txt']) {
      expect(await ask(target)).toEqual({ status: 400, text: '' })
      expect((await ask(target, 'HEAD')).status).toBe(400)
    }
    await expectAll({ '/files/a%2Fb/nothing': 404 })
    await expect.poll(() => log.filter((entry) => entry === 'close').length).toBe(7)
  })

  test('.. may not lead out of the mount that guards are in', async () => {
    const { expectAll } = await run((app) => {
      mountAt(framework, app, '/files', guard('/bob/*'))
      app.use(files)
    })
    await expectAll({
      '/files/../files/bob/f.txt': 400,
      '/files/x/../ann/f.txt': 'files/ann/f.txt',
    })
  })

  test('below a mount that ends in a slash, only guarded files are refused', async () => {
    const { expectAll } = await run((app) =>
      mountAt(framework, app, '/s/', guard('/private/*'), files),
    )
    await expectAll({
      '/s/open.txt?a=b': 'open.txt',
      'http://localhost/s/open.txt': 'open.txt',
      '/s/private/f.txt': 403,
      '/s//private/f.txt': 403,
      '/s/a\\..\\private/f.txt': 400,
    })
  })
})

describe.each(expresses)('$name', (framework) => {
  const { guard, run, showId } = guardsFor(framework)
  const files = filesIn(framework, root)

  test('a file server that is mounted below a param', async () => {
    const { expectAll } = await run((app) =>
      app.use(guard('/t/:tenant/private/*')).use('/t/:tenant', files),
    )
    await expectAll({
      '/t/a%2Fb/private%2Ff.txt': 403,
      '/t/../x/../private/f.txt': 403,
      '/t/a%2Fb/open.txt': 'open.txt',
    })
  })

  test('an encoded slash reaches a nested router, and not a wildcard', async () => {
    const { expectAll } = await run((app) => {
      app.use(guard('/files/:owner/*', () => true))
      app.use('/files/:owner', framework.createRouter().get('/info', showId))
      app.get(/^\/files\/(.*)/, files)
    })
    await expectAll({ '/files/a%2Fb/info': 'ok', '/files/bob%2Ff.txt': 400 })
  })

  test.each(['before', 'after'])('a refused file, with compression %s the guard', async (where) => {
    const { url } = await run((app) => {
      const both = [compression({ threshold: 0 }), guard('/files/:owner/*', () => true)]
      app.use(where === 'before' ? both : both.reverse(), files)
    })
    const response = await fetch(`${url}/files/bob%2Ff.txt`)
    expect([response.status, await response.text()]).toEqual([400, ''])
    expect(response.headers.get('last-modified')).toBeNull()
  })

  test('a guard runs for an express-ws route', async () => {
    const connect = await serveSockets(framework, (app) => {
      app.use(guard('/rooms/:id', ({ id }) => id === 'open')).use(guard('/'))
      app.ws('/rooms/:id', (socket, req) => socket.send(req.params.id))
      app.ws('/', (socket) => socket.send('home'))
    })
    expect(await connect('/rooms/open?a=b')).toBe('open')
    for (const target of ['/rooms/1', '/rooms/1/?a', '/'])
      expect(await connect(target)).toBe('closed')
  })
})

describe.each(koas)('$name', (framework) => {
  const { guard, run, showId } = guardsFor(framework)
  const files = filesIn(framework, root)

  test('the rest of a path is not taken for a URL below koa-mount', async () => {
    const { expectAll } = await run((app) => {
      app.use(guard('/s/private/*')).use(koaMount('/s/', files))
      app.use(framework.createRouter().get('/u/:id', showId).routes())
    })
    await expectAll({
      '/s/x:/private/f.txt': 400,
      '/s/http://x/private/f.txt': 400,
      '/s/open.txt?at=10:00': 'open.txt',
      '/u/urn:a': 'urn:a',
    })
  })

  test('a deferred file server is refused an encoded slash too', async () => {
    const { url } = await serve(
      framework
        .createApp()
        .use(koaStatic(root, { defer: true }))
        .use(guard('/files/:owner/*', () => true)),
    )
    expect((await fetch(`${url}/files/bob%2Ff.txt`)).status).toBe(400)
    expect((await fetch(`${url}/files/bob/f.txt`)).status).toBe(200)
  })

  test.each([
    ['alone', '', (router, guards) => router.use(/^\/v\d+/, guards)],
    ['after a route', '', (router, guards) => router.get('/a', showId).use(/^\/v\d+/, guards)],
    ['after middleware', '', (router, guards) => router.use(pass).use(/^\/v\d+/, guards)],
    ['with middleware', '', (router, guards) => router.use(/^\/v\d+/, pass, guards)],
    ['in a prefix', '/api', (router, guards) => router.use(/^\/api\/v\d+/, guards)],
    ['wrapped', '', (router, guards) => router.use(/^\/v\d+/, (ctx, next) => guards(ctx, next))],
  ])('a guard at a RegExp runs: %s', async (_name, prefix, use) => {
    const { expectAll } = await run((app) => {
      const router = use(framework.createRouter({ prefix }), guard('/admin/*'))
      app.use(router.get('/v1/admin', showId).get('/v1/open', showId).routes())
    })
    await expectAll({ [`${prefix}/v1/admin`]: 403, [`${prefix}/v1/open`]: 'ok' })
  })

  test('a guard at a RegExp is never shown a guess for a param', async () => {
    const { expectAll } = await run((app) => {
      const router = framework.createRouter().use(
        /^\/v\d+/,
        guard('/:id/*', () => true),
      )
      app.use(router.get('/v1/:id', showId).routes())
    })
    await expectAll({ '/v1/7': 400 })
  })
})

describe.each(koaRouters)('$name', ({ Router, plus, rest }) => {
  const framework = koas.at(-1)
  const { guard, run, showId } = guardsFor(framework)

  test.each([
    ['on the app', plus, (app, guards, router) => app.use(guards).use(router().routes())],
    ['on the router', plus, (app, guards, router) => app.use(router(guards).routes())],
    [
      'ahead of a router out of sight',
      'a+b',
      (app, guards, router) => app.use(guards).use(koaMount('/', [router().routes()])),
    ],
  ])("a guard %s has seen the route's value for a+b", async (_name, value, build) => {
    const seen = []
    const { expectAll } = await run((app) => {
      const router = (guards = pass) => new Router().use(guards).get('/teams/:id', showId)
      build(
        app,
        guard('/teams/:id', ({ id }) => seen.push(id)),
        router,
      )
    })
    await expectAll({ '/teams/a+b': value, '/teams/a%2Bb': 'a+b', '/teams/a+%zz': 'a+%zz' })
    expect(seen).toEqual([value, 'a+b', 'a+%zz'])
  })

  test("a + in a file's path stays one, and a wildcard is refused an encoded slash", async () => {
    const { expectAll } = await run((app) => {
      app.use(guard('/files/:owner/*', ({ owner }) => !['a b', 'bob'].includes(owner)))
      app.use(new Router().get(`/files/${rest}`, filesIn(framework, root)).routes())
    })
    await expectAll({ '/files/a+b/f.txt': 'files/a+b/f.txt', '/files/bob%2Ff.txt': 400 })
  })

  test('guards mount after router.param, whose callback runs once', async () => {
    const loaded = []
    const { expectAll } = await run((app) => {
      const router = new Router().param('id', (id, _ctx, next) => loaded.push(id) && next())
      app.use(router.use(guard('/u/0')).get('/u/:id', showId).routes())
    })
    await expectAll({ '/u/0': 403, '/u/1': '1' })
    expect(loaded).toEqual(['1'])
  })

  test.each([
    ['alone', (router, guards) => router.use(guards)],
    ['after middleware', (router, guards) => router.use(pass, guards)],
    ['at /', (router, guards) => router.use('/', guards)],
    ['at a list of paths', (router, guards) => router.use(['/', '/other'], guards)],
  ])('matchers begin right at the prefix: %s', async (_name, use) => {
    for (const prefix of ['', '/api']) {
      const { expectAll } = await run((app) => {
        const router = use(new Router({ prefix }), guard('/admin'))
        app.use(router.get('/admin', showId).get('/a/admin', showId).routes())
      })
      await expectAll({ [`${prefix.toUpperCase()}/admin`]: 403, [`${prefix}/a/admin`]: 'ok' })
    }
  })
})

test.each(koaRouters.filter(({ name }) => !name.endsWith('15')))(
  '$name refuses a RegExp as a mount path',
  ({ Router }) => {
    const { guard } = guardsFor(koas.at(-1))
    expect(() => new Router().use(/^\/v\d+/, guard('/admin'))).toThrow('must be a function')
  },
)
