import { bodyParser } from '@koa/bodyparser'
import Router from '@koa/router'
import { controller, inject, scopePerRequest, validateHandlers } from '@scopewire/koa'
import Koa from 'koa'
import type { AppContainer } from '../container.js'
import { authenticate } from '../domain/auth.js'
import { ClientError } from '../domain/errors.js'
import { checkId, parseNewTodo } from '../domain/input.js'
import { logWhenOver, replyTo, scopeOptions } from './shared.js'

const readJson = bodyParser({
  enableTypes: ['json'],
  jsonLimit: '16kb',
  // A body that can't be unzipped comes without a status, and would be a 500.
  onError(error) {
    throw 'status' in error ? error : new ClientError(400, error.message)
  },
})

export function createKoaApp(container: AppContainer): Koa {
  const { rootLogger } = container.cradle
  const app = new Koa()
  app.on('error', (err) => rootLogger.warn({ err }, 'Koa reported an error'))

  // Above `scopePerRequest`, which throws a failed commit to it.
  app.use(async (ctx, next) => {
    try {
      await next()
    } catch (error) {
      const { status, headers, body } = replyTo(error, ctx.state.logger ?? rootLogger)
      ctx.status = status
      ctx.set(headers)
      ctx.body = body
    }
  })
  app.use(scopePerRequest(container, scopeOptions(rootLogger)))
  app.use(
    inject(({ logger }) => (ctx, next) => {
      // Kept for the error handler, which may run when there is no scope.
      ctx.state.logger = logger
      logWhenOver(ctx.res, logger)
      return next()
    }),
  )
  app.use((ctx, next) => {
    ctx.state.container.registerValue({ currentUser: authenticate(ctx.headers.authorization) })
    return next()
  })

  // Asking for `todos` begins the transaction, so input is checked ahead of the controllers.
  const router = new Router()
  router.param('id', (id, _ctx, next) => {
    checkId(id)
    return next()
  })
  const checkBody: Koa.Middleware = (ctx, next) => {
    ctx.state.newTodo = parseNewTodo(ctx.request.body)
    return next()
  }
  const list = controller(({ todos }) => todos.list())
  const create = controller(({ todos }, ctx) => {
    ctx.status = 201
    return todos.create(ctx.state.newTodo)
  })
  const complete = controller(({ todos }, ctx) => todos.complete(Number(ctx.params.id)))
  const remove = controller(({ todos }, ctx) => todos.delete(Number(ctx.params.id)))
  router.get('/todos', list)
  router.post('/todos', readJson, checkBody, create)
  router.post('/todos/:id/complete', complete)
  router.delete('/todos/:id', remove)

  app.use(router.routes())
  // A mistyped key in any handler stops the process here.
  validateHandlers(app)
  return app
}
