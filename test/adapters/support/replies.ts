// The kinds of reply in the fault matrix. `make` runs in a controller, with `step(point)` for
// work that uses the transaction and at which a fault may strike.
import { Readable } from 'node:stream'

async function* chunks(step) {
  yield 'first,'
  await step('stream')
  yield 'last'
}

const streamed = { status: 200, text: 'first,last', streams: true }

export const replies = {
  buffered: { status: 200, text: '{"id":1}', make: () => ({ id: 1 }) },
  empty: { status: 204, text: '', make: () => undefined },
  streamed: { ...streamed, make: (_view, step) => Readable.from(chunks(step)) },
  'streamed with a length': {
    ...streamed,
    make({ res }, step) {
      res.setHeader('Content-Length', 10)
      return Readable.from(chunks(step))
    },
  },
  'streamed by the framework': {
    ...streamed,
    make({ ctx, res }, step) {
      const stream = Readable.from(chunks(step))
      if (ctx) ctx.body = stream
      else stream.on('error', (error) => res.destroy(error)).pipe(res)
    },
  },
  'server-sent events': {
    ...streamed,
    text: 'data: 1\n\ndata: 2\n\n',
    async make({ ctx, res }, step) {
      if (ctx) ctx.respond = false
      res.writeHead(200, { 'Content-Type': 'text/event-stream' })
      res.write('data: 1\n\n')
      try {
        await step('stream')
        res.write('data: 2\n\n')
      } catch (error) {
        // Koa leaves it to the app to end this response.
        if (ctx) setImmediate(() => res.end())
        throw error
      }
      res.end()
    },
  },
  HEAD: { method: 'HEAD', status: 200, text: '', make: () => ({ id: 1 }) },
  'HEAD, flushed early': {
    method: 'HEAD',
    status: 200,
    text: '',
    make({ ctx, res }) {
      if (ctx) ctx.respond = false
      res.statusCode = 200
      res.flushHeaders()
      res.end()
    },
  },
  304: {
    headers: { 'if-none-match': '"v1"' },
    status: 304,
    text: '',
    make({ ctx, res }) {
      res.setHeader('ETag', '"v1"')
      if (!ctx) return { id: 1 }
      ctx.status = 304
    },
  },
  redirect: { status: 302, make: ({ ctx, res }) => void (ctx ?? res).redirect('/next') },
  'reply, then more work': {
    status: 200,
    text: 'early',
    async make({ ctx, reply, scope }, step) {
      reply('early')
      if (ctx) scope.waitUntil(step('after'))
      else await step('after')
    },
  },
}
