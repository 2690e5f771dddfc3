import { readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { createContainer } from '@scopewire/core'
import { describe, expect, test } from 'vitest'
import { expresses, frameworks, koas } from './frameworks.js'
import { aborted, appOn, withTransaction } from './support/app.js'
import { latch, turns } from './support/timing.js'

const JSON_TYPE = 'application/json; charset=utf-8'

async function resultOf(framework, fn, init?) {
  const site = appOn(framework, createContainer())
  site.router.get(
    '/',
    site.controller(fn),
    site.controller(() => 'downstream'),
  )
  const response = await site.fetch('/', init)
  return { ...response, type: response.headers['content-type'], site }
}

describe.each(frameworks)('$name', (framework) => {
  const result = (fn, init?) => resultOf(framework, fn, init)

  test('needs a function', () => {
    expect(() => framework.adapter.controller({})).toThrow(/controller expects a function/)
  })

  const values = [{ a: 1 }, [], 0, false, '', null, '<b>', new Date(0), { pipe: 'data' }]
  test.each(values.map((value) => [value]))('sends %j as JSON', async (value) => {
    const expected = { status: 200, type: JSON_TYPE, text: JSON.stringify(value) }
    expect(await result(() => value)).toMatchObject(expected)
    expect(await result(async () => value)).toMatchObject(expected)
  })

  test.each([
    ['a Buffer', () => Buffer.from('ab')],
    ['part of a Uint8Array', () => new Uint8Array([0, 97, 98, 0]).subarray(1, 3)],
    ['an ArrayBuffer', () => new Uint8Array([97, 98]).buffer],
    ['a Blob', () => new Blob(['ab'])],
    ['a Node stream', () => Readable.from(['a', 'b'])],
    ['a web stream', () => new Blob(['ab']).stream()],
  ])('sends %s as it is', async (_name, fn) => {
    expect(await result(fn)).toMatchObject({ type: 'application/octet-stream', text: 'ab' })
  })

  test.each([
    [undefined, undefined, 204, ''],
    [200, undefined, 200, ''],
    [202, undefined, 202, ''],
    [404, undefined, 404, ''],
    [201, null, 201, 'null'],
    [404, { id: 1 }, 404, '{"id":1}'],
  ])('status %s and %j give %i', async (set, value, status, text) => {
    const response = await result(({ ctx, res }) => {
      if (set) ctx ? Object.assign(ctx, { status: set }) : res.status(set)
      return value
    })
    expect(response).toMatchObject({ status, text })
  })

  test('keeps a status and a type set on the raw response', async () => {
    const response = await result(({ res }) => {
      res.statusCode = 201
      res.setHeader('Content-Type', 'application/problem+json; charset=utf-8')
      return {}
    })
    expect(response).toMatchObject({ status: 201, type: 'application/problem+json; charset=utf-8' })
  })

  const later = (fn) => void turns().then(fn)
  test.each([
    ['calls next', ({ next }) => next(), '"downstream"'],
    ['replies', ({ reply }) => reply('own') ?? 'ignored', 'own'],
    ['pipes', ({ res }) => Readable.from(['own']).pipe(res) && 'ignored', 'own'],
    ['returns res', ({ res }) => later(() => res.end('own')) ?? res, 'own'],
    ['sends headers', ({ res }) => res.writeHead(200) && later(() => res.end('own')), 'own'],
  ])('sends nothing if the handler %s', async (_name, fn, text) => {
    for (const handler of [fn, async (view) => fn(view)]) {
      const response = await result(handler)
      expect(response).toMatchObject({ status: 200, text, site: { handled: [], reported: [] } })
    }
  })

  test('sends nothing if the handler redirects', async () => {
    const response = await result(({ ctx, res }) => (ctx ?? res).redirect('/there') ?? 'ignored')
    expect(response).toMatchObject({ status: 302, headers: { location: '/there' } })
    expect(response.text).not.toContain('ignored')
  })

  test('a reply from a forgotten callback is reported, and does not throw', async () => {
    let view
    const { status, site } = await result((given) => {
      view = given
    })
    view.reply('late')
    view.res.writeHead(200).end('later')
    expect(status).toBe(204)
    expect(site.reported).toMatchObject([{ code: 'LATE_REPLY' }])
  })

  test.each([[1n], [() => {}], [Symbol('s')]])(
    '%s has no JSON, and commits nothing',
    async (value) => {
      const { container, disposed } = withTransaction()
      const site = appOn(framework, container)
      site.router.get(
        '/',
        framework.adapter.controller(({ tx }) => tx && value),
      )
      expect((await site.fetch()).status).toBe(500)
      expect((await disposed).committed).toBe(false)
    },
  )

  test.each(['HEAD', 'a client that left'])('closes a stream for %s', async (reason) => {
    const closed = latch()
    const site = appOn(framework, createContainer())
    const handler = site.controller(async ({ scope, req }) => {
      if (req.method === 'GET') await (client.leave() && aborted(scope))
      return new Readable({ read() {} }).on('close', () => closed.open(true))
    })
    site.router.get('/', handler)
    const client = await site.send('/', { method: reason === 'HEAD' ? 'HEAD' : 'GET' })
    expect(await closed).toBe(true)
  })
})

describe.each(expresses)('$name', (framework) => {
  const file = fileURLToPath(import.meta.url)

  test.each(['sendFile', 'download'])('sends nothing after %s', async (method) => {
    const response = await resultOf(framework, ({ res }) => res[method](file, ...argsFor(method)))
    expect(response).toMatchObject({ status: 200, text: readFileSync(file, 'utf8') })
  })
  const argsFor = (method) => [...(method === 'download' ? ['name'] : []), { dotfiles: 'allow' }]

  test('sends nothing after render', async () => {
    const response = await resultOf(framework, ({ res }) => {
      res.app.engine('ts', (_file, _options, done) => turns().then(() => done(null, 'page')))
      res.render(file)
    })
    expect(response).toMatchObject({ status: 200, text: 'page' })
  })

  test('a stream that fails at once is left to the error handlers', async () => {
    const broken = () => new Readable({ read: () => {} }).destroy(new Error('no file'))
    expect(await resultOf(framework, broken)).toMatchObject({
      status: 500,
      type: 'text/html; charset=utf-8',
      text: 'handled: no file',
    })
  })
})

describe.each(koas)('$name', (framework) => {
  test('sends nothing once respond is off', async () => {
    const response = await resultOf(framework, ({ ctx, res }) => {
      ctx.respond = false
      turns().then(() => res.writeHead(200).end('own'))
      return 'ignored'
    })
    expect(response).toMatchObject({ status: 200, text: 'own' })
  })
})
