import {
  countsAsError,
  isErrorHandler,
  isManaged,
  isThenable,
  type Method,
  requestOf,
  toError,
} from '@scopewire/core/adapter'
import type { NextFunction, Request, Response } from 'express'
import { track } from './track.js'

/** Declared as a method, so that a handler may ask for a narrower request, such as typed params. */
export type AnyMiddleware = {
  handle(req: Request, res: Response, next: NextFunction): unknown
}['handle']

/** The app's own middleware as a tracked handler, which also works without a scope. */
export function fromMiddleware(middleware: Method): AnyMiddleware {
  return function trackedMiddleware(req, res, next) {
    run(req, res, next, middleware, (handler, go) => handler(req, res, go))
  }
}

/** The same, where an error handler may stand too. */
export function fromMiddlewareOrErrorHandler(middleware: Method): unknown {
  if (!isErrorHandler(middleware)) return fromMiddleware(middleware)
  return function trackedErrorHandler(
    error: unknown,
    req: Request,
    res: Response,
    next: NextFunction,
  ): void {
    if (isManaged(res, req.scope)) requestOf(res).fail(error)
    run(req, res, next, middleware, (handler, go) => handler(error, req, res, go))
  }
}

function run(
  req: Request,
  res: Response,
  next: NextFunction,
  middleware: Method,
  call: (handler: Method, next: NextFunction) => unknown,
): void {
  if (isManaged(res, req.scope)) track(req, res, next, (_scope, use) => use(middleware), call)
  else runUnscoped(next, (go) => call(middleware, go))
}

/** With no scope to keep open, what is left is to pass a failure on exactly once. */
function runUnscoped(next: NextFunction, call: (next: NextFunction) => unknown): void {
  let forwarded: unknown
  const fail = (thrown: unknown): void => {
    const error = toError(thrown)
    if (forwarded === undefined) {
      forwarded = error
      next(error)
    } else if (error !== forwarded) console.error(error)
  }
  try {
    const result = call((signal?: unknown) => {
      if (countsAsError(signal)) fail(signal)
      else next(signal)
    })
    if (isThenable(result)) result.then(undefined, fail)
  } catch (error) {
    fail(error)
  }
}
