// Lets one test describe an app for both frameworks.
import { asFunction, createContainer } from '@scopewire/core'
import { serve } from '../frameworks.js'
import { send } from './client.js'
import { latch, turns } from './timing.js'

/** One view of a handler's arguments, `(req, res, next)` or `(ctx, next)`. */
export function viewOf(framework, args) {
  if (framework.isKoa) {
    const [ctx, next] = args
    const reply = (body, status = 200) => void Object.assign(ctx, { status, body })
    const { req, res } = ctx
    return { ctx, req, res, next, reply, scope: ctx.state.container, params: ctx.params }
  }
  const [req, res, next] = args
  const reply = (body, status = 200) => void res.status(status).send(body)
  return { req, res, next, reply, scope: req.scope, params: req.params }
}

/**
 * An app with an error handler, which notes errors in `handled` and answers with their message.
 * What goes to `onError` is noted in `reported`. `above` runs ahead of `scopePerRequest`.
 */
export function appOn(framework, container, { above = () => [], http2 = false, ...options } = {}) {
  const { adapter, isKoa } = framework
  const app = framework.createApp()
  const router = framework.createRouter()
  const handled = []
  const reported = []
  const view = (args) => viewOf(framework, args)
  const plain =
    (fn) =>
    (...args) =>
      fn(view(args))
  const answer = (error, { res, reply }) => {
    handled.push(error)
    if (res.headersSent) throw error
    reply(`handled: ${error.message}`, error.status ?? 500)
  }

  if (isKoa) app.use((ctx, next) => next().catch((error) => answer(error, view([ctx]))))
  for (const middleware of above(plain)) app.use(middleware)
  if (container) {
    // So long that a test which relies on the grace by mistake times out.
    const defaults = { onError: (error) => reported.push(error), abortGraceMs: 600_000 }
    app.use(adapter.scopePerRequest(container, { ...defaults, ...options }))
  }

  let serving
  const mountRoutes = () => {
    app.use(isKoa ? router.routes() : router)
    if (!isKoa) app.use((error, req, res, _next) => answer(error, view([req, res])))
  }
  const start = () => {
    if (serving) return serving
    mountRoutes()
    serving = serve(app, { http2 })
    return serving
  }
  return {
    app,
    router,
    handled,
    reported,
    start,
    mountRoutes,
    /** A handler that the adapter knows nothing of. */
    plain,
    /** The same through `inject`. */
    tracked: (fn) => adapter.inject(() => plain(fn)),
    controller: (fn) => adapter.controller((_cradle, ...args) => fn(view(args))),
    send: async (path = '/', init?) => send((await start()).url + path, init),
    fetch: async (path = '/', init?) => send((await start()).url + path, init).done,
  }
}

/** A container with a scoped `tx` that notes its commit and its disposal in `log`. */
export function withTransaction({ commit = turns, dispose = () => {} } = {}) {
  const log = []
  const disposed = latch()
  const container = createContainer().register({
    tx: asFunction(() => ({ use: (what = 'use') => log.push(what) }))
      .scoped()
      .committer(async () => {
        await commit()
        log.push('commit')
      })
      .disposer((_tx, outcome) => {
        log.push('dispose')
        disposed.open(outcome)
        return dispose()
      }),
  })
  return { container, log, disposed }
}

export function failing(error) {
  return async () => {
    await turns()
    throw error
  }
}

export function aborted(scope) {
  const { signal } = scope
  return signal.aborted || new Promise((resolve) => signal.addEventListener('abort', resolve))
}
