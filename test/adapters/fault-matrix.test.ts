import { asAsync, asFunction, asSignal, createContainer } from '@scopewire/core'
import { describe, expect, onTestFinished, test } from 'vitest'
import { servers } from './frameworks.js'
import { appOn, viewOf } from './support/app.js'
import { connectHttp2, send, sendHttp2, sendRaw } from './support/client.js'
import { replies } from './support/replies.js'
import { latch, turns } from './support/timing.js'

const boom = () => new Error('boom')

/** Sends `count` requests on one connection, with the fault at one point, and checks the invariants. */
async function run({ framework, http2 }, reply, { leaveAt, failAt, error, count = 1 }) {
  const unhandled = []
  const note = (reason) => unhandled.push(reason)
  process.on('unhandledRejection', note)
  onTestFinished(() => void process.off('unhandledRejection', note))

  const [closed, allDisposed] = [latch(), latch()]
  const connections = []
  const faults = []
  let arrived = 0
  let client

  async function at(point) {
    if (point === 'stream') await Promise.race([client.begun, closed])
    if (point === 'after') await client.done
    if (point === leaveAt) {
      if (++arrived === count) client.leave()
      await closed
    }
    await turns()
    if (point === failAt) throw error
  }
  async function step(connection, point) {
    try {
      await at(point)
    } finally {
      if (connection.outcomes.length > 0) faults.push(`disposed during ${point}`)
    }
  }

  const container = createContainer().register({
    signal: asSignal(),
    connection: asFunction(({ signal }) => {
      connections.push({ signal, commits: 0, outcomes: [] })
      return connections.at(-1)
    })
      .scoped()
      .disposer((connection, outcome) => {
        connection.outcomes.push(outcome)
        if (connections.filter(({ outcomes }) => outcomes.length > 0).length === count) {
          allDisposed.open()
        }
      }),
    tx: asAsync(({ connection }) => step(connection, 'build').then(() => connection))
      .scoped()
      .committer(async (connection) => {
        await step(connection, 'commit')
        if (client.complete) faults.push('complete before the commit')
        connection.commits++
      })
      .disposer((connection, { committed }) => {
        if (committed !== connection.commits > 0) faults.push('wrong outcome.committed')
        return step(connection, 'dispose')
      }),
  })
  const site = appOn(framework, container, {
    http2,
    above: (plain) => [
      plain(async ({ req, res, next }) => {
        const connection = http2 ? res.stream : req.socket
        connection.once('close', closed.open)
        await at('middleware')
        return next()
      }),
    ],
  })
  const handler = framework.adapter.controller(async ({ tx }, ...args) => {
    await step(tx, 'handler')
    return reply.make(viewOf(framework, args), (point) => step(tx, point))
  })
  site.router.get('/', handler)
  const emitted = []
  if (framework.isKoa) site.app.on('error', (failure) => emitted.push(failure))

  const { url, port } = await site.start()
  const init = { method: reply.method ?? 'GET', headers: reply.headers ?? {} }
  client =
    count > 1 ? sendMany(count, { url, port, http2 }, init) : (http2 ? sendHttp2 : send)(url, init)
  const response = await client.done
  await allDisposed
  await container.dispose()
  await turns()

  expect(faults).toEqual([])
  expect(unhandled).toEqual([])
  expect(connections.map(({ outcomes }) => outcomes.length)).toEqual(Array(count).fill(1))
  const [{ commits, signal, outcomes }] = connections
  const { handled, reported } = site
  return {
    response,
    connections,
    commits,
    signal,
    outcome: outcomes[0],
    handled,
    reported,
    emitted,
  }
}

function sendMany(count, { url, port, http2 }, init) {
  if (!http2) {
    const headers = Object.entries(init.headers).map(([name, value]) => `${name}: ${value}\r\n`)
    return sendRaw(port, `${init.method} / HTTP/1.1\r\nHost: a\r\n${headers}\r\n`.repeat(count))
  }
  const session = connectHttp2(url)
  const calls = Array.from({ length: count }, () => sendHttp2(url, init, session))
  return { ...calls[0], leave: () => session.destroy() }
}

describe.each(servers)('$name', (server) => {
  // Koa 2 itself never answers HEAD on HTTP/2: it takes the stream for closed.
  const answersHead = server.name !== 'Koa 2 on HTTP/2'
  const kinds = Object.entries(replies).filter(([, { method }]) => answersHead || method !== 'HEAD')

  describe.each(kinds)('%s', (_name, reply) => {
    const normal = { complete: true, status: reply.status, text: reply.text ?? expect.any(String) }
    const rolledBack = { ok: false, committed: false }

    test('no fault', async () => {
      const cell = await run(server, reply, {})
      expect(cell.response).toMatchObject(normal)
      expect(cell).toMatchObject({ commits: 1, handled: [], reported: [], emitted: [] })
      expect(cell.outcome).toMatchObject({ ok: true, aborted: false })
      expect(cell.signal.aborted).toBe(false)
    })

    const points = ['middleware', 'build', 'handler', ...(reply.streams ? ['stream'] : [])]
    test.each(points)('the client leaves at the %s', async (leaveAt) => {
      const cell = await run(server, reply, { leaveAt })
      expect(cell.commits).toBe(0)
      expect(cell.outcome).toMatchObject({ ...rolledBack, aborted: true })
      expect(cell.signal.aborted).toBe(true)
      expect(cell).toMatchObject({ handled: [], reported: [] })
    })

    test('the client leaves during the commit', async () => {
      const cell = await run(server, reply, { leaveAt: 'commit' })
      expect(cell).toMatchObject({ commits: 1, handled: [], reported: [] })
      expect(cell.outcome).toMatchObject({ ok: true, aborted: true })
    })

    test('the client leaves with requests queued', async () => {
      const { connections } = await run(server, reply, { leaveAt: 'handler', count: 3 })
      for (const { commits, outcomes, signal } of connections) {
        expect(commits).toBe(0)
        expect(outcomes).toMatchObject([{ ...rolledBack, aborted: true }])
        expect(signal.aborted).toBe(true)
      }
    })

    test.each(['build', 'handler'])('the %s fails', async (failAt) => {
      const error = boom()
      const cell = await run(server, reply, { failAt, error })
      expect(cell.response).toMatchObject({ complete: true, status: 500 })
      expect(cell).toMatchObject({ commits: 0, handled: [error], reported: [] })
      expect(cell.outcome).toEqual({ ...rolledBack, aborted: false, error })
    })

    if (reply.streams) {
      test('the stream fails', async () => {
        const cell = await run(server, reply, { failAt: 'stream', error: boom() })
        expect(cell.response.complete).toBe(false)
        expect(cell.commits).toBe(0)
        expect(cell.outcome).toMatchObject(rolledBack)
      })
    }

    test('the commit fails', async () => {
      const error = boom()
      const cell = await run(server, reply, { failAt: 'commit', error })
      const refused = reply.streams ? { complete: false } : { complete: true, status: 500 }
      expect(cell.response).toMatchObject(refused)
      expect(cell.response.headers).not.toHaveProperty('location')
      expect(cell.commits).toBe(0)
      expect(cell.outcome).toMatchObject({ ...rolledBack, error })
      expect([...cell.handled, ...cell.reported]).toEqual([error])
    })

    test('a disposer fails', async () => {
      const error = boom()
      const cell = await run(server, reply, { failAt: 'dispose', error })
      expect(cell.response).toMatchObject(normal)
      expect(cell).toMatchObject({ commits: 1, handled: [] })
      expect(cell.reported.map(({ errors }) => errors)).toEqual([[error]])
    })
  })
})
