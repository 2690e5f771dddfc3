// Where validateHandlers finds handlers, with and without OpenTelemetry's wrappers around them.
import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express'
import { KoaInstrumentation } from '@opentelemetry/instrumentation-koa'
import { asAsync, asValue, createContainer, ValidationError } from '@scopewire/core'
import compose from 'koa-compose'
import mount from 'koa-mount'
import Router12 from 'koa-router12'
import Router13 from 'koa-router13'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { frameworks, serve } from '../adapters/frameworks.js'

class Good {
  constructor({ todos }) {
    this.todos = todos
  }
  list() {}
}
class Bad {
  constructor({ todoz }) {
    this.todos = todoz
  }
  list() {}
}
const container = createContainer().registerValue({ todos: [] })
const cases = frameworks.flatMap((framework) => [
  { title: framework.name, framework, traced: false },
  { title: `${framework.name} under OpenTelemetry`, framework, traced: true },
])

describe.each(cases)('$title', ({ framework, traced }) => {
  const { adapter, isKoa, createApp, createRouter } = framework
  const { controller, createController, defineMiddlewares, inject, makeClassInvoker } = adapter
  const { mountControllers, scopePerRequest, validateHandlers } = adapter
  const [good, bad] = [makeClassInvoker(Good), makeClassInvoker(Bad)]

  if (traced) {
    // Its require hook knows no aliases such as express4, so its patch is applied by hand.
    const Instrumentation = isKoa ? KoaInstrumentation : ExpressInstrumentation
    const [definition] = new Instrumentation({ enabled: false }).getModuleDefinitions()
    beforeAll(() => void definition.patch(framework.module))
    afterAll(() => void definition.unpatch(framework.module))

    test('handlers really are wrapped', () => {
      const handler = good('list')
      const app = createApp().use(good('list')).use(handler)
      const last = isKoa ? app.middleware.at(-1) : (app._router ?? app.router).stack.at(-1).handle
      expect(last).not.toBe(handler)
    })
  }

  const routes = (router) => (isKoa ? router.routes() : router)
  const scoped = () => createApp().use(scopePerRequest(container))
  const withRouter = (fill, router = createRouter()) => {
    fill(router)
    return scoped().use(routes(router))
  }
  function problemsOf(...args) {
    try {
      validateHandlers(...args)
    } catch (error) {
      expect(error).toBeInstanceOf(ValidationError)
      return error.problems
    }
    throw new Error('Expected it to throw')
  }
  const routesAtFault = (...args) =>
    problemsOf(...args).map(({ message }) => message.split(': ')[0])

  test('names the route, the path and a near name, in nested routers', () => {
    const inner = createRouter().get('/:id', bad('list')).post('/', good('lsit'))
    const middle = createRouter().use('/users/:user/to.dos', routes(inner))
    const app = withRouter((router) => router.use('/api', routes(middle)))
    expect(problemsOf(app)).toMatchObject([
      {
        code: 'MISSING_KEY',
        path: [Bad, 'todoz'],
        message: expect.stringContaining(
          'GET /api/users/:user/to.dos/:id: "todoz" is not registered (Bad -> todoz). Did you mean "todos"?',
        ),
      },
      {
        code: 'MISSING_METHOD',
        message: 'POST /api/users/:user/to.dos: "Good" has no method "lsit". Did you mean "list"?',
      },
    ])
  })

  test('finds every kind of handler', () => {
    const guards = () =>
      defineMiddlewares({
        routes: [{ matcher: '/in/*', method: 'put', middlewares: [bad('list')] }],
      })
    const app = withRouter((router) => {
      router.use(
        '/inject',
        inject(
          ({ todoz }) =>
            () =>
              todoz,
        ),
      )
      router.use('/guarded', guards())
      router.all(
        '/controller',
        controller(({ todoz }) => todoz),
      )
      router.param('id', bad.param('list'))
      const around = { before: bad('list'), after: bad('list') }
      mountControllers(router, createController(Bad).prefix('/c').delete('/:id', 'list', around))
    }).use(guards())
    expect(
      routesAtFault(app)
        .map((route) => route.replace(/^(PARAM id).*/, '$1'))
        .sort(),
    ).toEqual([
      'ALL /controller',
      'DELETE /c/:id',
      'DELETE /c/:id',
      'DELETE /c/:id',
      'PARAM id',
      'PUT /guarded/in/*',
      'PUT /in/*',
      'USE /inject',
    ])
  })

  test('finds handlers in mounted apps', () => {
    const inner = createApp().use(routes(createRouter().get('/x', bad('list'))))
    const mountOn = (app, path, child) =>
      isKoa ? app.use(mount(path, child)) : app.use(path, child)
    const app = mountOn(scoped(), '/a', mountOn(createApp(), '/b', inner))
    expect(routesAtFault(mountOn(app, '/empty', createApp()))).toEqual(['GET /a/b/x'])
  })

  test('builds nothing, runs no middleware, and leaves the app working', async () => {
    const [connect, plain] = [vi.fn(async () => 'db'), vi.fn((...args) => args.at(-1)())]
    class Api {
      constructor(private deps) {}
      show(first, res) {
        if (isKoa) first.body = this.deps.tx
        else res.send(this.deps.tx)
      }
    }
    const own = createContainer().register({ todos: asValue([]), tx: asAsync(connect).scoped() })
    const shared = good('list')
    const router = createRouter().get('/a', shared).get('/b', shared)
    router.get('/tx', plain, makeClassInvoker(Api)('show'))
    const app = createApp().use(plain).use(scopePerRequest(own)).use(routes(router))
    expect(validateHandlers(app)).toEqual({ checked: 1, unchecked: ['Api.show (GET /tx)'] })
    expect([connect.mock.calls, plain.mock.calls]).toEqual([[], []])
    expect(await (await fetch(`${(await serve(app)).url}/tx`)).text()).toBe('db')
  })

  test('uses the container of the scopePerRequest whose path covers the handler', () => {
    const other = createContainer().registerValue({ todoz: [] })
    const app = withRouter((router) => {
      router.use('/other', scopePerRequest(other))
      router.get('/one-off', scopePerRequest(other), bad('list'))
      router.get('/other/x', bad('list')).get('/otherwise', good('list'))
      router.get('/one-off', good('list'))
    })
    expect(validateHandlers(app)).toEqual({ checked: 4, unchecked: [] })
    expect(routesAtFault(app, container)).toEqual(['GET /one-off', 'GET /other/x'])
  })

  test('takes a router or a list, with the container', () => {
    const router = createRouter().get('/', good('list'))
    for (const root of [router, routes(router), [good('list')], good('list')]) {
      expect(validateHandlers(root, container).checked).toBe(1)
    }
    expect(problemsOf(router)).toMatchObject([{ code: 'NO_SCOPE' }])
  })

  test('refuses a handler ahead of the scope, an app without any, and bad arguments', () => {
    const early = createApp().use(good('list')).use(scopePerRequest(container))
    expect(problemsOf(early)).toMatchObject([{ code: 'NO_SCOPE' }])
    for (const app of [scoped(), createApp()]) {
      expect(problemsOf(app)).toMatchObject([{ code: 'NO_MATCH' }])
    }
    expect(() => validateHandlers(undefined)).toThrow('expects an app or a router')
    expect(() => validateHandlers(scoped(), {})).toThrow('expects a container')
  })

  test('lists what it can only reach through the inspector, where there is none', () => {
    const hiding = isKoa ? compose([bad('list')]) : createApp().use(bad('list'))
    const app = createApp().use(hiding)
    vi.spyOn(process, 'getBuiltinModule').mockImplementation(() => undefined)
    try {
      const { checked, unchecked } = validateHandlers([app, good('list')], container)
      expect([checked, unchecked.length]).toEqual([1, 1])
    } finally {
      vi.restoreAllMocks()
    }
    expect(routesAtFault(app, container)).toEqual(['USE /'])
  })

  if (isKoa) {
    test.each([Router12, Router13])('walks earlier routers (%#)', (Router) => {
      const inner = new Router().param('id', bad.param('list')).get('/:id', bad('list'))
      const app = withRouter((router) => router.use('/p', inner.routes()), new Router())
      expect(routesAtFault(app)).toEqual(['PARAM id /p/:id', 'GET /p/:id'])
    })
  } else {
    test('finds error handlers, and mounts by RegExp', () => {
      const app = scoped()
        .use(/^\/v\d/, createRouter().get('/x', bad('list')))
        .use(bad.error('list'))
      expect(routesAtFault(app)).toEqual(['GET /(^\\/v\\d)/x', 'USE /'])
    })
  }
})
