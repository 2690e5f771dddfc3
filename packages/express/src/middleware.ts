import {
  isErrorHandler,
  isManaged,
  type Method,
  requestOf,
  standFor,
  supplierOf,
} from '@scopewire/core/adapter'
import type { NextFunction, Request, Response } from 'express'
import { track } from './track.js'
import { runUntracked } from './untracked.js'

/** Declared as a method, so that a handler may ask for a narrower request, such as typed params. */
export type AnyMiddleware = {
  handle(req: Request, res: Response, next: NextFunction): unknown
}['handle']

/** The app's own middleware as a tracked handler, which also works without a scope. */
export function fromMiddleware(middleware: Method): AnyMiddleware {
  return standFor<AnyMiddleware>(middleware, function trackedMiddleware(req, res, next) {
    run(req, res, next, middleware, (handler, go) => handler(req, res, go))
  })
}

/** The same, where an error handler may stand too. */
export function fromMiddlewareOrErrorHandler(middleware: Method): unknown {
  if (!isErrorHandler(middleware)) return fromMiddleware(middleware)
  return standFor(
    middleware,
    function trackedErrorHandler(
      error: unknown,
      req: Request,
      res: Response,
      next: NextFunction,
    ): void {
      if (isManaged(req, req.scope)) requestOf(req)?.fail(error)
      run(req, res, next, middleware, (handler, go) => handler(error, req, res, go))
    },
  )
}

function run(
  req: Request,
  res: Response,
  next: NextFunction,
  middleware: Method,
  call: (handler: Method, next: NextFunction) => unknown,
): void {
  if (isManaged(req, req.scope)) track(req, res, next, supplierOf(middleware), call)
  else runUntracked(next, (go) => call(middleware, go))
}
