const { asValue, createContainer } = require('awilix')
const adapter = require('awilix-koa')
const Koa = require('koa')
const Router = require(require.resolve('@koa/router', { paths: [require.resolve('awilix-koa')] }))
const configure = require('../container.cjs')
const { answersOf, printCases } = require('../transcript.cjs')

const { attachContainer, controller, createController, inject, makeInvoker, scopePerRequest } =
  adapter
const REQUESTS = [
  'POST /v1/todos ada',
  'POST /v2/todos bob',
  'POST /v1/todos',
  'PUT /v1/other',
  'GET /v2/todos ada',
  'GET /v1/todos bob',
  'DELETE /v1/todos',
  'OPTIONS /v1/todos',
  'PROPFIND /v1/todos',
  'GET /none',
]

function createApp(...middleware) {
  const app = new Koa()
  app.use(async (ctx, next) => {
    const returned = await next().catch((error) => `${error.name} ${error.status}`)
    if (returned) ctx.body = returned
  })
  app.use(scopePerRequest(configure()))
  app.use((ctx, next) => {
    ctx.state.container.register({ currentUser: asValue(ctx.get('x-user')) })
    return next()
  })
  for (const one of middleware) app.use(one)
  return app
}

function counting() {
  let builds = 0
  return (todoStore) => ({
    build: ++builds,
    async show() {
      return { build: this.build, todos: todoStore.of('ada') }
    },
  })
}

printCases({
  exports: () => Object.keys(adapter).sort(),
  loadControllers: () =>
    answersOf(createApp(adapter.loadControllers('routes/*.js', { cwd: 'koa' })), REQUESTS),
  'a router of the app'() {
    const router = new Router({ prefix: '/api' })
    const app = createApp(adapter.loadControllers('koa/routes/*.js', {}, router))
    return answersOf(app, ['GET /api/v1/todos', 'GET /v1/todos', 'PUT /api/v1/todos'])
  },
  importControllers() {
    const router = new Router()
    adapter.importControllers(router, 'koa/routes/*.js')
    return answersOf(createApp(router.routes()), REQUESTS)
  },
  async singletons() {
    const routes = (options) => controller([createController(counting()).all('/', 'show')], options)
    const invoker = makeInvoker(counting(), { lifetime: 'SINGLETON' })
    const apps = [routes(), routes({ singleton: true }), invoker('show')].map((one) =>
      createApp(one),
    )
    return Promise.all(apps.map((app) => answersOf(app, ['GET /', 'PUT /'])))
  },
  inject: () =>
    answersOf(createApp(inject((currentUser) => () => currentUser)), ['GET / ada', 'GET / bob']),
  'a missing key': () => answersOf(createApp(makeInvoker((nothing) => nothing)('any')), ['GET /']),
  attachContainer() {
    const container = configure()
    const app = new Koa().use(attachContainer(container))
    app.use(
      inject((todoStore) => (ctx) => {
        ctx.body = [ctx.state.container === container, todoStore.add('ada')]
      }),
    )
    return answersOf(app, ['GET /', 'GET /'])
  },
  async 'without a server'() {
    const ctx = { state: {} }
    const container = createContainer().register({ a: asValue(1) })
    const returned = await scopePerRequest(container)(ctx, async () => 42)
    const invoker = adapter.makeFunctionInvoker(({ a }) => ({ get: (...args) => [a, args.length] }))
    return [returned, ctx.state.container === container, invoker('get')(ctx, () => {})]
  },
})
