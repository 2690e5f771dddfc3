import { PassThrough } from 'node:stream'
import { asFunction } from '@scopewire/core'
import { describe, expect, test } from 'vitest'
import { servers } from './frameworks.js'
import { appOn, withTransaction } from './support/app.js'
import { send, sendHttp2 } from './support/client.js'
import { checkpoint, turns } from './support/timing.js'

describe.each(servers)('$name', ({ framework, http2 }) => {
  function setUp(handler, hooks?) {
    const transaction = withTransaction(hooks)
    const { container, log } = transaction
    const pool = asFunction(() => ({}))
      .singleton()
      .disposer(() => log.push('pool'))
    container.register({ pool }).resolve('pool')
    const site = appOn(framework, container, { http2 })
    site.router.get(
      '/',
      site.controller((view) => handler(view, view.scope.resolve('tx'))),
    )
    const call = async () => (http2 ? sendHttp2 : send)((await site.start()).url)
    return { ...site, ...transaction, call }
  }

  test('refuses new requests with 503, and lets open ones finish, jobs included', async () => {
    const handler = checkpoint()
    const site = setUp(({ scope }) => handler.pass().then(() => scope.withScope({}, () => 'job')))
    const open = await site.call()
    await handler.reached
    const closing = site.container.dispose()
    expect((await (await site.call()).done).status).toBe(503)
    expect(site.log).toEqual([])
    handler.open()
    expect(await open.done).toMatchObject({ status: 200, text: '"job"' })
    await closing
    expect(site.log).toEqual(['commit', 'dispose', 'pool'])
    expect((await (await site.call()).done).status).toBe(503)
  })

  test("an endless stream can end on the root's signal", async () => {
    const site = setUp(() => {
      const events = new PassThrough()
      site.container.signal.addEventListener('abort', () => events.end('bye'))
      events.write('hi,')
      return events
    })
    const client = await site.call()
    await client.begun
    await site.container.dispose()
    expect(await client.done).toMatchObject({ complete: true, text: 'hi,bye' })
    expect((await site.disposed).ok).toBe(true)
  })

  test.each(['handler', 'stream', 'commit'])('a timeout under a %s gives no 200', async (where) => {
    const point = checkpoint()
    const handler = ({ res }) => {
      if (where === 'stream') res.writeHead(200).write('partial')
      return where === 'commit' ? 'done' : point.pass().then(() => 'done')
    }
    const site = setUp(handler, where === 'commit' ? { commit: point.pass } : {})
    const client = await site.call()
    await point.reached
    await site.container.dispose({ timeoutMs: 0 })
    expect(site.log).toEqual(['dispose', 'pool'])
    expect(await site.disposed).toMatchObject({ ok: false, committed: false, aborted: true })
    point.open()
    expect((await client.done).complete).toBe(false)
    await turns()
    expect(site.log.filter((entry) => entry === 'dispose')).toHaveLength(1)
    if (where !== 'commit') expect(site.log).not.toContain('commit')
  })
})
