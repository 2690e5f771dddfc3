import {
  createController,
  defineMiddlewares,
  makeInvoker,
  mountControllers,
} from '@scopewire/express'
import express, { type RequestHandler } from 'express'

class Api {
  size = 1
  list(): void {}
}
const typed: RequestHandler<{ id: string }> = (_req, _res, next) => next()
const api = createController(Api)
  .before(typed, express.json(), (req, _res, next) => next(req.path))
  .after(makeInvoker(Api).error('list'), (req, _res, next) => next(req.path))
  .get('/', 'list', { before: [typed], after: (_req, res) => res.end() })

// @ts-expect-error: no such method
api.get('/', 'lisst')
// @ts-expect-error: not a method
api.prefix('/a').post('/', 'size')
// @ts-expect-error: not a controller
mountControllers(express(), Api)

mountControllers(express.Router(), api, createController(() => ({ show() {} })).get('/', 'show'))
mountControllers(express(), api).use(
  defineMiddlewares({
    routes: [{ matcher: '/:id', middlewares: [typed, (req, res) => res.send(req.params.id)] }],
  }),
)
