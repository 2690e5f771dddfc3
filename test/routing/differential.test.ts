// The routers are the reference: whatever reaches a route must have passed the guard that names it.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { frameworks } from '../adapters/frameworks.js'
import { toolsFor } from './support.js'

const PATHS = ['/admin', '/admin/users', '/admin/t/acme', '/admin/t/acme/keys/k', '/top/level']

const mostly = (usual, ...others) =>
  fc.oneof({ weight: 6, arbitrary: fc.constant(usual) }, fc.constantFrom(...others))

const spellingOf = (word) =>
  fc.tuple(
    mostly('/', '//', '//', '///', '\\', '/./', '%2F', '/x/../', '//u@h/'),
    fc.oneof(
      { weight: 2, arbitrary: fc.mixedCase(fc.constant(word)) },
      {
        weight: 5,
        arbitrary: mostly(
          word,
          `%${word.charCodeAt(0).toString(16)}${word.slice(1)}`,
          ...['%zz', '%2Fa', '%00', "''''", ';a', '.'].map((tail) => word + tail),
        ),
      },
    ),
  )

const requests = fc.sample(
  fc.record({
    method: mostly('GET', 'HEAD'),
    target: fc
      .tuple(
        fc.constantFrom('', '', '', '', '', 'http://localhost', 'HTTPS://u:p@localhost:1'),
        fc
          .constantFrom(...PATHS)
          .chain((path) => fc.tuple(...path.slice(1).split('/').map(spellingOf))),
        fc.constantFrom('', '', '', '', '/', '/', '//', '\\'),
        mostly('', '?', '?a=/b\\', '#', '#/a', '?a#b', '?a@b\u00a0'),
      )
      .map((parts) => parts.flat(2).join('')),
  }),
  { seed: 20_240_229, numRuns: 1500 },
)

describe.each(frameworks)('$name', (framework) => {
  const { defineMiddlewares, handler, mount, start } = toolsFor(framework)

  const guard = (name, matcher) => ({
    matcher,
    method: 'GET',
    middlewares: [
      handler(({ req, next }) => {
        req.passed = { ...req.passed, [name]: req.params.tenant ?? true }
        return next()
      }),
    ],
  })
  const guards = (matchers) =>
    defineMiddlewares({ routes: Object.entries(matchers).map((entry) => guard(...entry)) })

  test('no generated target reaches a route without its guards', async () => {
    const reached = {}
    const missed = []
    const route = (path, ...names) => [
      path,
      handler(({ req, send }) => {
        reached[names[0]] = (reached[names[0]] ?? 0) + 1
        const skipped = names.filter(
          (name) => ![true, req.params.tenant].includes(req.passed?.[name] ?? false),
        )
        if (skipped.length > 0) missed.push({ target: req.originalUrl, skipped })
        send('ok')
      }),
    ]
    const { ask } = await start((app) => {
      app.use(
        guards({
          home: '/admin',
          users: '/admin/users',
          tenant: '/admin/t/:tenant',
          key: '/admin/t/:tenant/keys/:key',
          top: '/top/level',
          below: '/admin/*',
          begins: '/adm*',
          usersRegExp: /^\/admin\/users$/g,
          tenantRegExp: /^\/admin\/t\/(?<tenant>[^/]+)\//,
        }),
      )
      const all = ['below', 'begins', 'inAdmin']
      const tenant = framework.createRouter({ mergeParams: true })
      tenant.use(guards({ inTenant: '/', inTenantKey: '/keys/:key' }))
      tenant.get(...route('/', 'tenant', 'tenantRegExp', 'inTenant', ...all))
      tenant.get(...route('/keys/:key', 'key', 'tenantRegExp', 'inTenantKey', ...all))

      const admin = framework.createRouter({ prefix: '/admin' })
      admin.use(guards({ inAdmin: '*', inAdminUsers: '/users' }))
      admin.get(...route('/', 'home', ...all))
      admin.get(...route('/users', 'users', 'usersRegExp', 'inAdminUsers', ...all))
      mount(admin, tenant, '/t/:tenant')
      // Express has no prefix option, and a Koa app has no paths.
      mount(app, admin, framework.isKoa ? undefined : '/admin')
      mount(app, framework.createRouter().get(...route('/top/level', 'top')))
    })

    for (const { target, method } of requests) await ask(target, method)

    expect(missed).toEqual([])
    for (const name of ['home', 'users', 'tenant', 'key', 'top']) {
      expect(reached[name], name).toBeGreaterThan(20)
    }
  }, 120_000)
})
