import {
  entriesFrom,
  expectWithinMount,
  type Location,
  type Match,
  mark,
  pathOf,
  type RouteEntry,
  reserveForRoute,
  toPath,
  Walk,
} from '@scopewire/core/adapter'
import type { NextFunction, Request, RequestHandler, Response } from 'express'
import { type AnyMiddleware, fromMiddleware } from './middleware.js'

export type MiddlewareRoute = RouteEntry<AnyMiddleware>

/** express-ws appends it to the URL of an upgrade, and to the path of each `app.ws` route. */
const WEBSOCKET_SUFFIX = '/.websocket'

/** One middleware that runs, in order, each entry that matches the request's path and method. */
export function defineMiddlewares(config: { routes: readonly MiddlewareRoute[] }): RequestHandler {
  const entries = entriesFrom(config, fromMiddleware)
  return mark<RequestHandler>(
    function routeMiddlewares(req, res, next) {
      const walk = new Walk(entries, () => locate(req))
      const proceed = (signal?: unknown): void => {
        // An entry counts as a route, so 'route' skips the rest of it and no other guard.
        let match: Match<AnyMiddleware> | undefined
        let stop = signal === 'route' ? undefined : signal
        try {
          if (!stop) match = walk.next(req.method, req.url)
        } catch (error) {
          stop = error
        }
        if (match) {
          runEntry(match, req, res, proceed)
          return
        }
        if (walk.routeOnly.length > 0) {
          const responder = () => ({
            pattern: req.route?.path,
            params: req.params,
            mount: req.baseUrl,
          })
          reserveForRoute(res, walk.routeOnly, responder)
        }
        next(stop)
      }
      proceed()
    },
    { parts: entries.map(({ part }) => part) },
  )
}

function locate(req: Request): Location {
  const path = toPath(pathOf(req.url))
  if (req.baseUrl) {
    // Express cuts an ambiguous target in the wrong place, so below a mount it may look harmless.
    pathOf(req.originalUrl)
    expectWithinMount(path)
  }
  if (!('ws' in req && path.text.endsWith(WEBSOCKET_SUFFIX))) return { paths: [path] }
  // The longer path stays, since HTTP routes are tried on it.
  return { paths: [toPath(path.text.slice(0, -WEBSOCKET_SUFFIX.length) || '/'), path] }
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
