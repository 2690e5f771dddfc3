import { setImmediate as tick } from 'node:timers/promises'
import { describe, expect, test, vi } from 'vitest'
import { expresses, frameworks, koas } from '../adapters/frameworks.js'
import { toolsFor } from './support.js'

describe.each(frameworks)('$name', (framework) => {
  const { createController, mountControllers, handler, mount, start } = toolsFor(framework)
  const api = createController(() => ({
    ok: handler(({ req, send }) => send(`ok ${req.params.id ?? ''}`.trim())),
    accepted: handler(({ send }) => send('', 202)),
    pass: handler(({ next }) => next()),
  }))
  const serving = (controllers, options?) =>
    start((app, tools) => {
      mount(app, mountControllers(framework.createRouter(), ...controllers(tools)))
    }, options)

  test('one method as GET /a and POST /b is not POST /a or GET /b', async () => {
    const { ask } = await serving(() => [api.get('/a', 'ok').post('/b', 'ok')])
    const replies = await Promise.all([ask('/a'), ask('/b', 'POST'), ask('/a', 'POST'), ask('/b')])
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 404, 404])
  })

  test('each verb routes its own method, and all routes every one', async () => {
    const verbs = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options']
    const { ask } = await serving(() =>
      [...verbs, 'all'].map((verb) => api[verb](verb, 'accepted')),
    )
    for (const verb of [...verbs, 'all']) {
      for (const sent of verbs) {
        const routed = verb === sent || verb === 'all' || (verb === 'get' && sent === 'head')
        expect((await ask(`/${verb}`, sent)).status === 202, `${sent} /${verb}`).toBe(routed)
      }
    }
  })

  test('a HEAD route is not hidden by the GET route before it', async () => {
    const { ask } = await serving(() => [api.get('/a', 'ok').head('/a', 'accepted')])
    expect([(await ask('/a')).status, (await ask('/a', 'HEAD')).status]).toEqual([200, 202])
  })

  test.each([
    [['/a/', '/b/'], '/:id', '/a/b/:id'],
    [['a', 'b'], 'c', '/a/b/c'],
    [['/a'], '/', '/a'],
    [['/a'], '', '/a'],
    [['/'], '/', '/'],
    [[], 'a/', '/a/'],
    [['/a'], '{/:id}', '/a{/:id}'],
  ])('the prefixes %j and the path "%s" give %s', (prefixes, path, joined) => {
    const router = framework.createRouter()
    const get = vi.spyOn(router, 'get').mockReturnThis()
    const controller = prefixes.reduce((built, part) => built.prefix(part), api.get(path, 'ok'))
    mountControllers(router, controller)
    expect(get.mock.calls.map(([given]) => given)).toEqual([joined])
  })

  test('controllers on a nested router answer under its prefix', async () => {
    const { ask } = await start((app) => {
      const inner = framework.createRouter({ prefix: '/v1' })
      mountControllers(inner, api.prefix('/todos').get('/:id', 'ok').get('/', 'ok'))
      mount(app, mount(framework.createRouter(), inner, framework.isKoa ? '/api' : '/api/v1'))
    })
    expect((await ask('/api/v1/todos/7')).text).toBe('ok 7')
    expect((await ask('/api/v1/todos')).text).toBe('ok')
    expect((await ask('/todos/7')).status).toBe(404)
  })

  test("a controller's middleware surrounds a route's, wherever it is written", async () => {
    const { ask, log } = await serving(({ note }) => [
      api
        .after(note(6))
        .before(note(1))
        .get('/', 'pass', { before: [note(4)], after: note(5) })
        .before([note(2)], note(3))
        .after(note(7)),
    ])
    await ask('/')
    expect(log).toEqual([1, 2, 3, 4, 5, 6, 7])
  })

  test('a builder is not changed by what is derived from it', async () => {
    const { ask, log } = await serving(({ note }) => {
      const base = api.get('/a', 'ok')
      base.prefix('/x').before(note('derived')).get('/b', 'ok')
      return [base]
    })
    expect([(await ask('/a')).status, (await ask('/b')).status]).toEqual([200, 404])
    expect(log).toEqual([])
  })

  test('two methods in one request share an instance, and two requests do not', async () => {
    let built = 0
    class Api {
      id = ++built
      first(...args) {
        return args.at(-1)()
      }
      second = handler(({ send }) => send(`${this.id} of ${built}`))
    }
    const base = createController(Api)
    const { ask } = await serving(() => [base.all('/', 'first'), base.get('/', 'second')])
    expect([(await ask('/')).text, (await ask('/')).text]).toEqual(['1 of 1', '2 of 2'])
  })

  test.each(['before', 'after'])('a falsy rejection in %s fails and rolls back', async (place) => {
    const fail = handler(async ({ scope }) => {
      scope.resolve('tx')
      await tick()
      throw undefined
    })
    const { ask, log, errors } = await serving(({ note }) => [
      api.get('/', 'pass', { [place]: [fail, note('ran')] }),
    ])
    expect((await ask('/')).status).toBe(500)
    await vi.waitFor(() => expect(log).toEqual(['close']))
    expect(errors.map(({ code }) => code)).toEqual(['NOT_AN_ERROR'])
  })

  test.each([
    ['okk', true, 'MISSING_METHOD'],
    ['ok', false, 'NO_SCOPE'],
  ])('the method %s, scoped: %s, gives %s', async (method, scoped, code) => {
    const { ask, errors } = await serving(() => [api.get('/', method)], { scoped })
    expect((await ask('/')).status).toBe(500)
    expect(errors.map((error) => error.code)).toEqual([code])
  })

  const foreign = (framework.isKoa ? expresses : koas)[0].adapter.createController(class {})
  const mounting = (controller) => () => mountControllers(framework.createRouter(), controller)
  test.each([
    ['a resolver', () => createController(undefined)],
    ['a path as a string', () => api.get(/a/, 'ok')],
    ['a path as a string', () => api.prefix()],
    ["a method's name", () => api.get('/')],
    ['no option "befor"', () => api.get('/', 'ok', { befor: [] })],
    ['a plain object', () => api.get('/', 'ok', () => {})],
    ['after[0] expects a function', () => api.get('/', 'ok', { after: null })],
    ['before[0] expects a function', () => api.before(undefined)],
    ['error handler', () => api.before((_error, _req, _res, _next) => {})],
    ['has no routes', mounting(api)],
    ['argument 2 of mountControllers: it is not a controller', mounting(class {})],
    ['it is not a controller', mounting(foreign.get('/', 'ok'))],
    ['router first', () => mountControllers(undefined, api)],
  ])('bad use %#: %s', (message, use) => {
    expect(use).toThrow(
      expect.objectContaining({
        code: 'INVALID_ARGUMENT',
        message: expect.stringContaining(message),
      }),
    )
  })
})

describe.each(expresses)('$name', (framework) => {
  const { createController, mountControllers, start } = toolsFor(framework)
  const failing = createController(({ tx }) => ({
    fail: () => Promise.reject(new Error(typeof tx)),
  }))

  test('an error handler in after answers for its route, which rolls back', async () => {
    const answer = async (error, _req, res, _next) => res.status(302).send(error.message)
    const { ask, log } = await start((app) => {
      mountControllers(app, failing.get('/', 'fail').after(answer))
    })
    expect(await ask('/')).toEqual({ status: 302, text: 'object' })
    await vi.waitFor(() => expect(log).toEqual(['close']))
  })

  test("next('route') in before skips the method", async () => {
    const { ask } = await start((app) => {
      mountControllers(app, failing.get('/', 'fail', { before: (_req, _res, go) => go('route') }))
    })
    expect((await ask('/')).text).toBe('end')
  })
})

test.each(koas)('$name: an app in place of a router says what to do', ({ adapter, createApp }) => {
  expect(() => adapter.mountControllers(createApp())).toThrow('app.use(router.routes())')
})
