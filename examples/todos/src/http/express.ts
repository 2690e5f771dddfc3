import { controller, inject, scopePerRequest, validateHandlers } from '@scopewire/express'
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express'
import type { AppContainer } from '../container.js'
import { authenticate } from '../domain/auth.js'
import { checkId, parseNewTodo } from '../domain/input.js'
import { logWhenOver, replyTo, scopeOptions } from './shared.js'

export function createExpressApp(container: AppContainer): Express {
  const { rootLogger } = container.cradle
  const app = express().disable('x-powered-by')

  app.use(scopePerRequest(container, scopeOptions(rootLogger)))
  app.use(
    inject(({ logger }) => (_req, res, next) => {
      // Kept for the error handler, which may run when there is no scope.
      res.locals.logger = logger
      logWhenOver(res, logger)
      next()
    }),
  )
  app.use((req, _res, next) => {
    req.scope.registerValue({ currentUser: authenticate(req.headers.authorization) })
    next()
  })

  // Asking for `todos` begins the transaction, so input is checked ahead of the controllers.
  app.param('id', (_req, _res, next, id: string) => {
    checkId(id)
    next()
  })
  const checkBody: RequestHandler = (req, _res, next) => {
    req.body = parseNewTodo(req.body)
    next()
  }
  const list = controller(({ todos }) => todos.list())
  const create = controller(({ todos }, req, res) => {
    res.status(201)
    return todos.create(req.body)
  })
  const complete = controller(({ todos }, req) => todos.complete(Number(req.params.id)))
  const remove = controller(({ todos }, req) => todos.delete(Number(req.params.id)))
  app.get('/todos', list)
  app.post('/todos', express.json({ limit: '16kb' }), checkBody, create)
  app.post('/todos/:id/complete', complete)
  app.delete('/todos/:id', remove)

  const answerError: ErrorRequestHandler = (error, _req, res, next) => {
    if (res.headersSent) return next(error)
    const { status, headers, body } = replyTo(error, res.locals.logger ?? rootLogger)
    res.status(status).set(headers).json(body)
  }
  app.use(answerError)
  // A mistyped key in any handler stops the process here.
  validateHandlers(app)
  return app
}
