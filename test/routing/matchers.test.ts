import { describe, expect, test } from 'vitest'
import { frameworks } from '../adapters/frameworks.js'
import { toolsFor } from './support.js'

const MATCHES = [
  [
    '/admin/users',
    ['/Admin/users/', '//admin//users//', '/%61dmin/USERS?x=/y', 'http://localhost/admin/users'],
    ['/admin', '/admin/users/1', '/admin/users2', '/x/admin/users', '/%2561dmin/users'],
  ],
  ['/store*', ['/store', '/storefront', '/STORE/a/b', '/%73tore%zz'], ['/stor', '/a/store']],
  ['/store/*', ['/store', '/store/', '/store/a/b', '/store/%'], ['/storefront', '/']],
  ['/u/:id', ['/u/1', '/u/a%2Fb', '/u/%E0%A4%A', '/u/..'], ['/u', '/u/', '/u/1/2']],
  ['/u/:id*', ['/u/1', '/u/1/2'], ['/u']],
  ['/', ['/', '//', '/?a', 'http://localhost', 'http://localhost?a=/b'], ['/a']],
  ['*', ['/', '/a/b'], []],
  ['/café*', ['/caf%C3%A9', '/CAF%c3%89', '/caf%C3%A9%FF'], ['/cafe']],
  ['/v1%3Arun', ['/v1:run', '/v1%3arun'], ['/v1']],
  ['/a.b', ['/a.b', '/a%2Eb'], ['/aXb']],
  [
    '/files/private/*',
    ['/files/private%2Fa', '/files/x/../private/a', '/files/./private', '/files/private/../a'],
    ['/files/public/a'],
  ],
  [/^\/admin$/, ['/admin', '/ADMIN/', '//admin', '/%61dmin', '/admin?a'], ['/admin/a']],
  [/^\/admin\//, ['/admin', '/admin/a'], ['/administer']],
  [/^\/admin/g, ['/admin', '/admin', '/admin'], ['/a']],
  [/\/admin/y, ['/admin', '/admin', '/admin'], ['/a']],
  [/^\/(?!public)/, ['/a', '/PUBLIC', '/public/../a'], ['/public', '/public/a']],
  [/^\/(?!login\/?$)/, ['/a', '/login/a'], ['/login', '/login/']],
]

const PARAMS = [
  ['/t/:tenant/u/:id', '/T/AcMe/u/%61%2Fb/', { tenant: 'AcMe', id: 'a/b' }],
  ['/u/:id', '/u/%2541', { id: '%41' }],
  ['/u/:id', '/u/%61%zz', { id: '%61%zz' }],
  ['/u/:id', '/u/__proto__', { id: '__proto__' }],
  ['/u/:__proto__', '/u/x', { ['__proto__']: 'x' }],
  [/^\/u\/(?<id>[^/]+)(?<tab>\/x)?$/, '/U/A%20b/', { id: 'A b' }],
  [/^\/u\/(?<id>[^/]+)$/, '/%75/%2541', { id: '%41' }],
  [/^\/u\/(?<__proto__>.+)$/, '/u/x', { ['__proto__']: 'x' }],
  [/^\/(\w+)\/(\d+)$/, '/u/7', { 0: 'u', 1: '7' }],
]

describe.each(frameworks)('$name', (framework) => {
  const { defineMiddlewares, handler, start } = toolsFor(framework)
  const answerParams = handler(({ req, send }) => send(JSON.stringify(req.params)))
  const guarded = (entry) =>
    start((app) => {
      app.use(defineMiddlewares({ routes: [{ ...entry, middlewares: [answerParams] }] }))
    })

  test.each(MATCHES)('the matcher %s', async (matcher, hits, misses) => {
    const { ask } = await guarded({ matcher })
    for (const target of hits) expect((await ask(target)).status, target).toBe(200)
    for (const target of misses) expect((await ask(target)).status, target).toBe(404)
  })

  test.each(PARAMS)('the params of %s in %s', async (matcher, target, params) => {
    const { ask } = await guarded({ matcher })
    expect((await ask(target)).text).toBe(JSON.stringify(params))
  })

  test.each([
    ['get', ['GET', 'HEAD']],
    ['HEAD', ['HEAD']],
    [
      ['Post', 'DELETE'],
      ['POST', 'DELETE'],
    ],
    ['all', ['GET', 'HEAD', 'POST', 'DELETE', 'OPTIONS']],
    [undefined, ['GET', 'HEAD', 'POST', 'DELETE', 'OPTIONS']],
  ])('the method %s', async (method, hits) => {
    const { ask } = await guarded({ matcher: '/a', method })
    for (const sent of ['GET', 'HEAD', 'POST', 'DELETE', 'OPTIONS']) {
      expect((await ask('/a', sent)).status, sent).toBe(hits.includes(sent) ? 200 : 404)
    }
  })

  test('an ambiguous target gets 400, and a merely odd one does not', async () => {
    const { ask, errors } = await guarded({ matcher: '*' })
    const ambiguous = ['/a#b', '/a?b#c', '/a\\b', "http://localhost/o'b", 'ftp://localhost/a']
    for (const target of ambiguous) expect((await ask(target)).status, target).toBe(400)
    expect(errors.map((error) => error.code)).toEqual(ambiguous.map(() => 'AMBIGUOUS_TARGET'))
    for (const target of ["/o'b", '/a?b=\\', '/a%23b', '//a@b/c', 'http://[::1]:80/a']) {
      expect((await ask(target)).status, target).toBe(200)
    }
    expect((await ask('*', 'OPTIONS')).status).toBe(200)
  })

  test('a path of megabytes, which backtracking would never finish, is matched', async () => {
    const long = `/a/${'%zz'.repeat(300_000)}${'/'.repeat(500_000)}${'./%2f'.repeat(100_000)}b`
    const { ask } = await start((app) => {
      const lengthen = handler(({ req, next }) => {
        req.url = long
        return next()
      })
      const routes = [
        { matcher: '/:a/:b/:c/x*', middlewares: [answerParams] },
        { matcher: '/a/*', middlewares: [answerParams] },
      ]
      app.use(lengthen).use(defineMiddlewares({ routes }))
    })
    expect(await ask('/')).toEqual({ status: 200, text: '{}' })
  })

  const entry = (fields) => ({ routes: [{ matcher: '/', middlewares: [], ...fields }] })
  const unsupported = ['/a/*/b', '/**', '/*rest', '/:id?', '/:a-:b', '/:id(\\d+)', '/a{/:b}', '/%']
  test.each([
    ...unsupported.map((matcher) => [entry({ matcher }), `can't use "${matcher}"`]),
    [entry({ matcher: 'admin' }), 'begin it with a slash'],
    [entry({ matcher: '' }), 'begin it with a slash'],
    [entry({ matcher: '/admin/.*' }), 'write * for'],
    [entry({ matcher: '/:a/:a' }), ':a appears twice'],
    [entry({ matcher: ['/a'] }), 'routes[0].matcher expects a string or a RegExp'],
    [entry({ method: 'PSOT' }), 'Did you mean "POST"?'],
    [entry({ method: [] }), 'routes[0].method is empty'],
    [entry({ method: null }), 'but got null'],
    [entry({ methods: ['GET'] }), 'no option "methods"'],
    [entry({ middlewares: undefined }), 'an array of functions'],
    [entry({ middlewares: [() => {}, undefined] }), 'middlewares[1] expects a function'],
    [entry({ middlewares: [(_error, _req, _res, _next) => {}] }), 'error handler'],
    [{ routes: [null] }, 'routes[0] expects a plain object'],
    [{}, 'routes expects an array'],
    [[], 'a plain object'],
  ])('bad definition %#', (config, message) => {
    expect(() => defineMiddlewares(config)).toThrow(
      expect.objectContaining({
        code: 'INVALID_ARGUMENT',
        message: expect.stringContaining(message),
      }),
    )
  })
})
