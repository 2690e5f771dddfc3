// Work that the adapter can't track, after the client has left. The fault matrix has the rest.
import { createReadStream } from 'node:fs'
import { PassThrough, Readable, Transform } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { expresses, frameworks } from './frameworks.js'
import { aborted, appOn, withTransaction } from './support/app.js'

/** Longer than it takes to give up on a quiet stream. A slow machine only makes it safer. */
const aWhile = () => sleep(100)

async function logOf(framework, handler, { kind = 'plain', ...options } = {}) {
  const { container, log, disposed } = withTransaction()
  const site = appOn(framework, container, options)
  const run = (view) => {
    const leave = async () => {
      client.leave()
      await aborted(view.scope)
    }
    return handler({ ...view, leave, begun: client.begun, tx: view.scope.resolve('tx') })
  }
  site.router.get('/', site[kind](run))
  const client = await site.send()
  expect(await disposed).toMatchObject({ aborted: true, committed: false })
  return log
}

describe.each(frameworks)('$name', (framework) => {
  test.each([false, true])('the scope waits for res.end (headers sent: %s)', async (sent) => {
    const log = await logOf(framework, ({ ctx, res, tx, leave }) => {
      if (ctx) ctx.respond = false
      if (sent) res.flushHeaders()
      leave()
        .then(aWhile)
        .then(() => res.end() && tx.use())
    })
    expect(log).toEqual(['use', 'dispose'])
  })

  test('or for the grace', async () => {
    const handler = ({ ctx, leave }) => {
      if (ctx) ctx.respond = false
      leave()
    }
    expect(await logOf(framework, handler, { abortGraceMs: 1 })).toEqual(['dispose'])
  })

  const sending = ({ ctx, res }, stream) =>
    ctx ? Object.assign(ctx, { body: stream }) : stream.pipe(res)

  test('or for a stream in mid-read', async () => {
    const log = await logOf(framework, (view) => {
      async function* rows() {
        yield 'first'
        await view.begun.then(view.leave).then(aWhile)
        view.tx.use()
      }
      sending(view, Readable.from(rows()))
    })
    expect(log).toEqual(['use', 'dispose'])
  })

  test('but not for an idle one', async () => {
    const log = await logOf(framework, (view) => {
      const events = new PassThrough()
      events.write('first')
      sending(view, events)
      view.begun.then(view.leave)
    })
    expect(log).toEqual(['dispose'])
  })
})

describe.each(expresses)('$name', (framework) => {
  test('the scope waits for a transform in mid-chunk', async () => {
    const log = await logOf(framework, ({ res, tx, leave }) => {
      const transform = (_chunk, _encoding, done) =>
        leave()
          .then(aWhile)
          .then(() => done(null, String(tx.use())))
      Readable.from(['row']).pipe(new Transform({ transform })).pipe(res)
    })
    expect(log).toEqual(['use', 'dispose'])
  })

  test.each([
    ['sendFile', (res) => res.sendFile(process.execPath, { dotfiles: 'allow' })],
    ['pipe', (res) => createReadStream(process.execPath).pipe(res)],
  ])('a large file sent by %s ends the scope when it stops', async (_name, sendFile) => {
    const handler = ({ res, begun, leave }) => {
      sendFile(res)
      begun.then(leave)
    }
    expect(await logOf(framework, handler)).toEqual(['dispose'])
  })

  test('a tracked handler that settles without next ends the scope', async () => {
    const handler = ({ leave, tx }) => leave().then(() => tx.use())
    expect(await logOf(framework, handler, { kind: 'tracked' })).toEqual(['use', 'dispose'])
  })

  test('one that called next leaves it open for the plain handler below', async () => {
    const { container, log, disposed } = withTransaction()
    const site = appOn(framework, container)
    const guard = async ({ scope, next }) => {
      client.leave()
      await aborted(scope)
      next()
    }
    const work = ({ scope, res }) => aWhile().then(() => scope.resolve('tx').use() && res.end())
    site.router.get('/', site.tracked(guard), site.plain(work))
    const client = await site.send()
    await disposed
    expect(log).toEqual(['use', 'dispose'])
  })
})
