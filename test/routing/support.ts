// Lets one test speak to Express and Koa alike.
import http from 'node:http'
import { asFunction, createContainer } from '@scopewire/core'
import { onTestFinished } from 'vitest'
import { serve } from '../adapters/frameworks.js'

export function toolsFor(framework) {
  const { isKoa, adapter } = framework

  /** Middleware from `fn({ req, scope, next, send })`, where `req` is Koa's `ctx`. */
  const handler = (fn) =>
    isKoa
      ? (ctx, next) =>
          fn({
            req: ctx,
            scope: ctx.state.container,
            next,
            send: (body, status = 200) => void Object.assign(ctx, { status, body }),
          })
      : (req, res, next) =>
          fn({
            req,
            scope: req.scope,
            next,
            send: (body, status = 200) => void res.status(status).send(body),
          })

  const mount = (parent, router, path?) =>
    parent.use(...(path ? [path] : []), isKoa ? router.routes() : router)

  /** Serves what `build(app)` sets up. With `scoped`, `tx` writes its fate to `log`. */
  async function start(build, { scoped = true } = {}) {
    const app = framework.createApp()
    const log = []
    const errors = []
    const note = (name) =>
      handler(({ next }) => {
        log.push(name)
        return next()
      })
    if (isKoa) {
      app.use((ctx, next) =>
        next().catch((error) => {
          errors.push(error)
          Object.assign(ctx, { status: error.status ?? 500, body: 'failed' })
        }),
      )
    }
    const container = createContainer().register({
      tx: asFunction(() => ({}))
        .scoped()
        .committer(() => log.push('commit'))
        .disposer(() => log.push('close')),
    })
    if (scoped) app.use(adapter.scopePerRequest(container))
    await build(app, { note, log })
    app.use(handler(({ send }) => send('end', 404)))
    if (!isKoa) {
      app.use((error, _req, res, _next) => {
        errors.push(error)
        res.status(error.status ?? 500).send('failed')
      })
    }
    const { port, url } = await serve(app)
    return { url, log, errors, ask: clientFor(port) }
  }

  return { ...adapter, handler, mount, start }
}

/** Sends targets exactly as they are written, which `fetch` would not. */
function clientFor(port) {
  const agent = new http.Agent({ keepAlive: true })
  onTestFinished(() => agent.destroy())
  return (path, method = 'GET') =>
    new Promise((resolve, reject) => {
      http
        .request({ host: '127.0.0.1', port, path, method, agent }, (response) => {
          const { statusCode: status } = response
          response.toArray().then((chunks) => resolve({ status, text: chunks.join('') }), reject)
        })
        .on('error', reject)
        .end()
    })
}
