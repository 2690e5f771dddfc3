const { asClass, asFunction, asValue, createContainer } = require('awilix')
const adapter = require('awilix-express')
const express = require('express')
const configure = require('../container.cjs')
const { answersOf, attempt, printCases } = require('../transcript.cjs')

const { inject, loadControllers, makeInvoker, scopePerRequest } = adapter
const seen = []

function createApp() {
  const app = express().use(scopePerRequest(configure()))
  app.use((req, _res, next) => {
    seen.push('scope' in req)
    req.scope = 'read:todos'
    req.container.register({ currentUser: asValue(req.get('x-user')) })
    next()
  })
  app.use(loadControllers('express/routes/*.js'))

  let builds = 0
  const api = makeInvoker(
    (currentUser, greeting) => ({
      build: ++builds,
      greet(req, res) {
        res.json([greeting, currentUser, this.build, req.scope, req.item])
      },
      param(req, _res, next) {
        req.item = [req.params.id, this.build]
        next()
      },
      throws() {
        throw new RangeError()
      },
      rejects: () => Promise.reject(new SyntaxError()),
      skips: (_req, _res, next) => next('route'),
    }),
    { injector: () => ({ greeting: 'hello' }), lifetime: 'SINGLETON' },
  )
  app.param('id', api('param'))
  app.get('/greet/:id', api('greet'))
  for (const name of ['throws', 'rejects', 'skips']) app.get(`/${name}`, api(name))
  app.get('/missing', makeInvoker((nothing) => nothing)('any'))
  app.get(
    '/inject',
    inject((currentUser) => (_req, res) => res.send(currentUser)),
  )
  app.get(
    '/child',
    (req, _res, next) => {
      req.container = req.container.createScope().register({ currentUser: asValue('child') })
      next()
    },
    api('greet'),
  )
  app.get(
    '/late',
    inject(() => async (_req, res) => {
      res.send('sent')
      throw new URIError()
    }),
  )
  app.use((_req, res) => res.sendStatus(404))
  app.use((error, _req, res, _next) => {
    seen.push(error.name)
    if (!res.headersSent) res.sendStatus(500)
  })
  return app
}

printCases({
  exports: () => Object.keys(adapter).sort(),
  app: () =>
    answersOf(createApp(), [
      'POST /v1/todos ada',
      'POST /v2/todos bob',
      'POST /v1/todos',
      'PUT /v1/other',
      'PATCH /v2/other ada',
      'GET /v2/todos ada',
      'GET /v1/todos bob',
      'GET /v1/v2/todos',
      'DELETE /v1/pass',
      'OPTIONS /v1/todos',
      'GET /greet/7 ada',
      'GET /greet/8 bob',
      'GET /child ada',
      'GET /inject ada',
      'GET /throws',
      'GET /rejects',
      'GET /skips',
      'GET /missing',
      'GET /late',
    ]),
  seen: () => seen,
  async 'without a server'() {
    const req = {}
    const log = []
    scopePerRequest(createContainer().register({ a: asValue(1) }))(req, {}, () => log.push('next'))
    function Api({ a }) {
      this.get = (...args) => [a, args.length]
      this.fail = () => Promise.reject('failure')
    }
    const invokers = [
      makeInvoker(Api),
      adapter.makeClassInvoker(Api),
      adapter.makeResolverInvoker(asClass(Api)),
      adapter.makeFunctionInvoker((cradle) => new Api(cradle)),
    ]
    for (const invoker of invokers) {
      log.push(invoker('get')(req, {}, () => {}))
      await invoker('fail')(req, {}, (error) => log.push(error))
    }
    log.push(
      inject(
        asFunction(
          ({ a }) =>
            () =>
              a,
        ),
      )(req),
      attempt(() => makeInvoker({})),
    )
    return log
  },
})
