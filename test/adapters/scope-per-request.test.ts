import { Agent } from 'node:http'
import { Readable } from 'node:stream'
import { asClass, asFunction, asInput, asValue, createContainer } from '@scopewire/core'
import request from 'supertest'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { frameworks } from './frameworks.js'
import { appOn, withTransaction } from './support/app.js'
import { sendRaw } from './support/client.js'
import { latch, turns } from './support/timing.js'

describe.each(frameworks)('$name', (framework) => {
  const { scopePerRequest, controller, makeClassInvoker } = framework.adapter

  test('three requests open three connections and close each once', async () => {
    const closed = []
    let opened = 0
    const container = createContainer().register({
      connection: asFunction(() => ++opened)
        .scoped()
        .disposer((id) => closed.push(id)),
    })
    const site = appOn(framework, container)
    const both = ({ scope, reply }) => reply([scope.cradle.connection, scope.resolve('connection')])
    site.router.get('/', site.plain(both))
    const { url } = await site.start()
    for (const id of [1, 2, 3]) await request(url).get('/').expect(200, [id, id])
    await container.dispose()
    expect(closed).toEqual([1, 2, 3])
  })

  test('500 interleaved requests each see only their own user', async () => {
    const everyone = latch()
    const closed = []
    let waiting = 0
    class Api {
      constructor({ repo }) {
        this.repo = repo
      }
      async wait(...args) {
        if (++waiting === 500) everyone.open()
        await everyone
        if (this.repo.user % 3 === 0) await turns()
        return args.at(-1)()
      }
    }
    const container = createContainer().register({
      currentUser: asInput(),
      repo: asFunction(({ currentUser }) => ({ user: currentUser }))
        .scoped()
        .committer(turns)
        .disposer(({ user }, { committed }) => committed && closed.push(user)),
    })
    const site = appOn(framework, container)
    const signIn = site.plain(({ scope, req, next }) => {
      scope.registerValue({ currentUser: req.headers.user })
      return next()
    })
    const show = controller(({ repo, currentUser }) => [repo.user, currentUser])
    site.router.get('/', signIn, makeClassInvoker(Api)('wait'), show)

    const users = Array.from({ length: 500 }, (_, id) => String(id))
    const seen = await Promise.all(users.map((user) => site.fetch('/', { headers: { user } })))
    expect(seen.map(({ text }) => JSON.parse(text))).toEqual(users.map((user) => [user, user]))
    await container.dispose()
    expect(closed.sort()).toEqual(users.sort())
  })

  test('a singleton that takes the user fails for every user', async () => {
    const container = createContainer().register({
      currentUser: asInput(),
      greeter: asFunction(({ currentUser }) => `Hello ${currentUser}`).singleton(),
    })
    const site = appOn(framework, container, {
      inputs: (req) => ({ currentUser: req.get('user') }),
    })
    site.router.get(
      '/',
      controller(({ greeter }) => greeter),
    )
    for (const user of ['ann', 'bob']) {
      const { status, text } = await site.fetch('/', { headers: { user } })
      expect(status).toBe(500)
      expect(text).toMatch(/greeter.*currentUser/)
    }
    expect(site.handled.map(({ name }) => name)).toEqual(['LifetimeError', 'LifetimeError'])
  })

  test('supplying the user after a service took the default is an error', async () => {
    const container = createContainer().register({
      currentUser: asInput().default(null),
      audit: asFunction(({ currentUser }) => ({ currentUser })).scoped(),
    })
    const site = appOn(framework, container)
    const tooLate = ({ scope }) => {
      scope.resolve('audit')
      scope.registerValue({ currentUser: 'ann' })
    }
    site.router.get('/', site.plain(tooLate))
    expect((await site.fetch()).status).toBe(500)
    expect(site.handled).toMatchObject([{ name: 'RegistrationError' }])
  })

  test("a request's logger reaches its services, and singletons keep the root's", async () => {
    const container = createContainer().register({
      logger: asValue('root'),
      service: asFunction(({ logger }) => logger).scoped(),
      shared: asFunction(({ logger }) => logger).singleton(),
    })
    const site = appOn(framework, container)
    const child = site.plain(({ scope, next }) => {
      scope.registerValue({ logger: `${scope.resolve('logger')}/child` })
      return next()
    })
    site.router.get(
      '/',
      child,
      controller(({ service, shared }) => [service, shared]),
    )
    expect((await site.fetch()).text).toBe('["root/child","root"]')
  })

  test('an async disposer finishes before its dependency closes', async () => {
    const { container, log, disposed } = withTransaction()
    class Repo {
      constructor({ tx }) {
        this.flush = () => turns().then(() => tx.use('flush'))
      }
    }
    container.register({
      repo: asClass(Repo)
        .scoped()
        .disposer((repo) => repo.flush()),
    })
    const site = appOn(framework, container)
    site.router.get(
      '/',
      controller(({ repo }) => repo instanceof Repo),
    )
    await site.fetch()
    await disposed
    expect(log).toEqual(['commit', 'flush', 'dispose'])
  })

  test('mounted twice, it keeps the first scope and its options', async () => {
    const { container, log, disposed } = withTransaction()
    const inputs = vi.fn()
    const site = appOn(framework, container)
    const scopes = []
    const note = site.plain(({ scope, next }) => scopes.push(scope) && next())
    const use = controller(({ tx }) => tx.use())
    site.router.get('/', note, scopePerRequest(container, { inputs }), note, use)
    await site.fetch()
    await disposed
    expect(scopes[1]).toBe(scopes[0])
    expect(inputs).not.toHaveBeenCalled()
    expect(log).toEqual(['use', 'commit', 'dispose'])
  })

  test('a request without commit hooks keeps its own write and end', async () => {
    const site = appOn(framework, createContainer())
    const own = ({ res }) => ['write', 'end'].filter((name) => Object.hasOwn(res, name))
    site.router.get('/', site.controller(own))
    expect((await site.fetch()).text).toBe('[]')
  })

  test('no listeners pile up on a response or its socket', async () => {
    const warnings = []
    const note = (warning) => warnings.push(warning.message)
    process.on('warning', note)
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    onTestFinished(() => {
      process.off('warning', note)
      agent.destroy()
    })
    const site = appOn(framework, withTransaction().container)
    site.router.get(
      '/stream',
      controller(({ tx }) => tx && Readable.from(['a', 'b'])),
    )
    site.router.get(
      '/',
      controller(({ tx }) => tx && 'pipelined'),
    )
    for (let sent = 0; sent < 15; sent++) {
      expect((await site.fetch('/stream', { agent })).text).toBe('ab')
    }
    const get = 'GET / HTTP/1.1\r\nHost: a\r\n'
    const all = `${`${get}\r\n`.repeat(29)}${get}Connection: close\r\n\r\n`
    const { text } = await sendRaw((await site.start()).port, all).done
    expect(text.match(/pipelined/g)).toHaveLength(30)
    await turns()
    expect(warnings).toEqual([])
  })
})
