import {
  entriesFrom,
  type Match,
  type Path,
  pathOf,
  type RouteEntry,
  readingsOf,
  toPath,
  Walk,
} from '@scopewire/core/adapter'
import type { NextFunction, Request, RequestHandler, Response } from 'express'
import { type AnyMiddleware, fromMiddleware } from './middleware.js'

export type MiddlewareRoute = RouteEntry<AnyMiddleware>

/** One middleware that runs, in order, each entry that matches the request's path and method. */
export function defineMiddlewares(config: { routes: readonly MiddlewareRoute[] }): RequestHandler {
  const entries = entriesFrom(config, fromMiddleware)
  return function routeMiddlewares(req, res, next) {
    const walk = new Walk(entries, () => pathsOf(req))
    const proceed = (signal?: unknown): void => {
      // An entry counts as a route, so 'route' skips the rest of it and no other guard.
      let match: Match<AnyMiddleware> | undefined
      let stop = signal === 'route' ? undefined : signal
      try {
        if (!stop) match = walk.next(req.method, req.url)
      } catch (error) {
        stop = error
      }
      if (match) runEntry(match, req, res, proceed)
      else next(stop)
    }
    proceed()
  }
}

function pathsOf(req: Request): Path[] {
  // Express cuts an ambiguous target in the wrong place, so below a mount it may look harmless.
  if (req.baseUrl) pathOf(req.originalUrl)
  return readingsOf(toPath(pathOf(req.url)))
}

function runEntry(
  { handlers, params }: Match<AnyMiddleware>,
  req: Request,
  res: Response,
  done: NextFunction,
): void {
  const outer = req.params
  let left = false
  const step = (index: number, signal?: unknown): void => {
    const handler = handlers[index]
    if (handler && !signal) {
      handler(req, res, (passed?: unknown) => step(index + 1, passed))
      return
    }
    // A middleware may fail after it has called `next`, when the params are a route's.
    if (!left) req.params = outer
    left = true
    done(signal)
  }
  req.params = { ...outer, ...params } as Request['params']
  step(0)
}
