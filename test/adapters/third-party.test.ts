import { Readable } from 'node:stream'
import { gunzipSync } from 'node:zlib'
import { bodyParser } from '@koa/bodyparser'
import compression from 'compression'
import cors from 'cors'
import session from 'express-session'
import compress from 'koa-compress'
import multer from 'multer'
import { describe, expect, test } from 'vitest'
import { expresses, koas } from './frameworks.js'
import { appOn, failing, withTransaction } from './support/app.js'
import { turns } from './support/timing.js'

const sessions = (saveUninitialized) => session({ secret: 's', resave: false, saveUninitialized })
const gzipped = { request: { 'accept-encoding': 'gzip' }, adds: 'content-encoding' }
const form = '--b\r\nContent-Disposition: form-data; name="title"\r\n\r\nmilk\r\n--b--\r\n'

const middlewares = [
  { name: 'compression', on: expresses, make: compression, ...gzipped },
  { name: 'a saved session', on: expresses, make: () => sessions(true), adds: 'set-cookie' },
  { name: 'an untouched session', on: expresses, make: () => sessions(false) },
  { name: 'cors', on: expresses, make: cors, adds: 'access-control-allow-origin' },
  {
    name: 'multer',
    on: expresses,
    make: () => multer().none(),
    request: { 'content-type': 'multipart/form-data; boundary=b' },
    body: form,
  },
  { name: 'koa-compress', on: koas, make: compress, ...gzipped },
  {
    name: '@koa/bodyparser',
    on: koas,
    make: bodyParser,
    request: { 'content-type': 'application/json' },
    body: '{"title":"milk"}',
  },
]

const TEXT = 'todo '.repeat(1000)
const chunks = () => Readable.from([TEXT.slice(0, 2000), TEXT.slice(2000)])
const replies = {
  buffered: () => Buffer.from(TEXT),
  streamed: chunks,
  'streamed with a length': (res) => res.setHeader('Content-Length', TEXT.length) && chunks(),
  empty: () => undefined,
}
const layouts = ['before ours', 'after ours', 'after ours and after the hook was built']

describe.each(middlewares)('$name', ({ on, make, request, body, adds }) => {
  describe.each(on)('on $name', (framework) => {
    async function post(layout, reply, commit) {
      const { container, log, disposed } = withTransaction({ commit })
      const site = appOn(framework, container, {
        above: () => (layout === layouts[0] ? [make()] : []),
      })
      if (layout === layouts[2])
        site.app.use(site.plain(({ scope, next }) => scope.resolve('tx') && next()))
      if (layout !== layouts[0]) site.app.use(make())
      const handler = site.controller(({ ctx, req, res, scope }) => {
        scope.resolve('tx').use((ctx?.request ?? req).body?.title)
        res.setHeader('Content-Type', 'text/plain')
        return replies[reply](res)
      })
      site.router.post('/', handler)
      const response = await site.fetch('/', { method: 'POST', headers: request, body })
      return { ...site, response, log, outcome: await disposed }
    }

    describe.each(layouts)('%s', (layout) => {
      test.each(Object.keys(replies))('a good commit gives the %s reply', async (reply) => {
        const { response, log } = await post(layout, reply, turns)
        const { headers, bytes } = response
        const empty = reply === 'empty'
        expect(response).toMatchObject({ complete: true, status: empty ? 204 : 200 })
        expect(String(headers['content-encoding'] ? gunzipSync(bytes) : bytes)).toBe(
          empty ? '' : TEXT,
        )
        if (adds && !empty) expect(headers).toHaveProperty(adds)
        expect(log).toEqual([body ? 'milk' : 'use', 'commit', 'dispose'])
      })

      test.each(Object.keys(replies))('a failed commit spoils the %s reply', async (reply) => {
        const boom = new Error('boom')
        const { response, outcome, handled, reported } = await post(layout, reply, failing(boom))
        expect(response.complete ? `${response.status} ${response.text}` : 'cut').toMatch(
          /^(cut|500 handled: boom)$/,
        )
        if (layout === layouts[0] && !reply.startsWith('streamed'))
          expect(response.status).toBe(500)
        expect(outcome).toMatchObject({ committed: false, error: boom })
        expect([...handled, ...reported]).toEqual([boom])
      })
    })
  })
})
