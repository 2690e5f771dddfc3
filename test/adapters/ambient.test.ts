import { Agent } from 'node:http'
import { asFunction, asInput, createContainer } from '@scopewire/core'
import { asCurrent, currentScope } from '@scopewire/core/ambient'
import { describe, expect, onTestFinished, test } from 'vitest'
import { frameworks } from './frameworks.js'
import { appOn } from './support/app.js'
import { sendRaw } from './support/client.js'
import { latch, turns } from './support/timing.js'

describe.each(frameworks)('$name', (framework) => {
  const { controller, scopePerRequest } = framework.adapter
  const options = { ambient: true, inputs: ({ url }) => ({ user: url.slice(1) }) }
  const whoAmI = () => currentScope().resolve('user')
  const users = () => createContainer().register({ user: asInput() })

  /** Calls every waiting request's `next` from the last one's context, as a callback pool does. */
  function sharedQueue(size) {
    const waiting = []
    return ({ next }) =>
      new Promise((resolve) => {
        if (waiting.push(() => resolve(next())) === size) for (const resume of waiting) resume()
      })
  }
  async function namesSeen(site) {
    const responses = await Promise.all(['/ann', '/bob', '/cy'].map((path) => site.fetch(path)))
    return responses.map(({ text }) => JSON.parse(text))
  }

  test('is off by default', async () => {
    const site = appOn(framework, users())
    site.router.get('/', controller(whoAmI))
    expect((await site.fetch()).text).toMatch(/ambient: true/)
  })

  test('reaches plain handlers and singletons across awaits', async () => {
    const container = users().register({
      getUser: asCurrent('user'),
      audit: asFunction(({ getUser }) => ({ who: () => turns().then(getUser) })).singleton(),
    })
    const site = appOn(framework, container, options)
    const handler = async ({ reply }) => reply([await container.resolve('audit').who()])
    site.router.get('/:user', site.plain(handler))
    expect(await namesSeen(site)).toEqual([['ann'], ['bob'], ['cy']])
  })

  test('tracked handlers get their own scope after a shared queue', async () => {
    const site = appOn(framework, users(), options)
    site.router.get(
      '/:user',
      site.plain(sharedQueue(3)),
      controller(() => turns().then(whoAmI)),
    )
    expect(await namesSeen(site)).toEqual(['ann', 'bob', 'cy'])
  })

  test('also below a second container that is not ambient', async () => {
    const site = appOn(framework, users(), options)
    const second = scopePerRequest(createContainer())
    site.router.get('/:user', second, site.plain(sharedQueue(3)), controller(whoAmI))
    expect(await namesSeen(site)).toEqual(['ann', 'bob', 'cy'])
  })

  test('plain handlers get theirs back from a second mount', async () => {
    const container = users()
    const site = appOn(framework, container, options)
    const handler = site.plain(({ reply }) => reply([whoAmI()]))
    site.router.get('/:user', site.plain(sharedQueue(3)), scopePerRequest(container), handler)
    expect(await namesSeen(site)).toEqual([['ann'], ['bob'], ['cy']])
  })

  test('commit hooks, disposers and onError get their own scope when pipelined', async () => {
    const seen = []
    const finished = latch()
    const container = users().register({
      tx: asFunction(({ user }) => user)
        .scoped()
        .committer((user) => seen.push(user === whoAmI()))
        .disposer((user) => {
          seen.push(user === whoAmI())
          throw currentScope()
        }),
    })
    const onError = ({ errors }) => seen.push(errors[0] === currentScope()) === 9 && finished.open()
    const site = appOn(framework, container, { ...options, onError })
    const handler = site.plain(({ scope, reply }) => reply(scope.resolve('tx')))
    site.router.get('/:user', site.plain(sharedQueue(3)), handler)
    const requests = ['ann', 'bob', 'cy'].map((user) => `GET /${user} HTTP/1.1\r\nHost: a\r\n\r\n`)
    sendRaw((await site.start()).port, requests.join(''))
    await finished
    expect(seen).toEqual(Array(9).fill(true))
  })

  test('does not carry over to the next request of a kept-alive connection', async () => {
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    onTestFinished(() => agent.destroy())
    const sockets = new Set()
    const peek = ({ req, next }) => {
      sockets.add(req.socket)
      expect(currentScope).toThrow(/no current scope/)
      return next()
    }
    const site = appOn(framework, users(), { ...options, above: (plain) => [plain(peek)] })
    site.router.get('/:user', controller(whoAmI))
    expect((await site.fetch('/ann', { agent })).text).toBe('"ann"')
    expect((await site.fetch('/bob', { agent })).text).toBe('"bob"')
    expect(sockets.size).toBe(1)
  })
})
