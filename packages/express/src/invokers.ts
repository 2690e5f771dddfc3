import { asClass, type RequestCradle } from '@scopewire/core'
import {
  type InstanceOf,
  type InvokerTarget,
  type MethodName,
  methodsOf,
  middlewareFrom,
  requestOf,
  type Servable,
  standFor,
} from '@scopewire/core/adapter'
import type {
  ErrorRequestHandler,
  NextFunction,
  Request,
  RequestHandler,
  RequestParamHandler,
  Response,
} from 'express'
import { track, tracked } from './track.js'

export interface Invoker<Instance> {
  /** A handler that calls the method with `(req, res, next)`. Its return value is not sent. */
  (method: MethodName<Instance>): RequestHandler
  /** A callback for `app.param` that calls the method with `(req, res, next, value, name)`. */
  param(method: MethodName<Instance>): RequestParamHandler
  /** An error handler that calls the method with `(error, req, res, next)`. */
  error(method: MethodName<Instance>): ErrorRequestHandler
}

/** Makes handlers from the methods of an instance that is built once for each request. */
export function makeInvoker<Target extends InvokerTarget>(
  target: Target & Servable<Target>,
  ...noOptions: never[]
): Invoker<InstanceOf<Target>> {
  const method = methodsOf(target, noOptions[0])
  return Object.assign((name: unknown) => tracked(method(name)), {
    param(name: unknown): RequestParamHandler {
      const supply = method(name)
      return standFor<RequestParamHandler>(
        supply,
        function trackedParam(req, res, next, value, key) {
          return track(req, res, next, supply, (handler, go) => handler(req, res, go, value, key))
        },
      )
    },
    error(name: unknown): ErrorRequestHandler {
      const supply = method(name)
      return standFor<ErrorRequestHandler>(
        supply,
        function trackedErrorHandler(error, req, res, next) {
          // The error came before the scope, or is the refusal to open one: don't hide it.
          if (!req.scope) return next(error)
          requestOf(req)?.fail(error)
          return track(req, res, next, supply, (handler, go) => handler(error, req, res, go))
        },
      )
    },
  })
}

/** `makeInvoker` that always uses `new`. */
export function makeClassInvoker<Instance, Target = unknown>(
  Class: (new (...args: never[]) => Instance) & Target & Servable<Target>,
  ...noOptions: never[]
): Invoker<Instance> {
  return makeInvoker(asClass(Class), ...noOptions) as Invoker<Instance>
}

/** Middleware that is built for each request: `inject(({ audit }) => (req, res, next) => ...)`. */
export function inject(
  factory: (cradle: RequestCradle) => (req: Request, res: Response, next: NextFunction) => unknown,
): RequestHandler {
  return tracked(middlewareFrom(factory))
}
