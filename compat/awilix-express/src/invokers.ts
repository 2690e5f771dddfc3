import { ScopewireError } from '@scopewire/core'
import {
  callerOf,
  countsAsError,
  isThenable,
  type ManagedRequest,
  type Method,
  requestOf,
  type Supplier,
  toError,
} from '@scopewire/core/adapter'
import { track } from '@scopewire/express/internal'
import {
  asClass,
  asFunction,
  type ClassOrFunctionReturning,
  type Constructor,
  type FunctionReturning,
  isClass,
  type Resolver,
  type ResolverOptions,
} from 'awilix'
import type { NextFunction } from 'express'
import { builderOf, expectDropIn, unchecked } from './drop-in.js'

// biome-ignore lint/suspicious/noExplicitAny: awilix's users rely on the compiler not looking here
export type Loose = any
type Handler = (req: Loose, ...rest: Loose[]) => Loose
type Invoker<T> = <K extends keyof T>(methodToInvoke: K) => Handler

/** Makes handlers that build a class or call a factory, and then call one of its methods. */
export function makeInvoker<T>(
  functionOrClass: ClassOrFunctionReturning<T>,
  opts?: ResolverOptions<T>,
): Invoker<T> {
  return isClass(functionOrClass)
    ? makeClassInvoker(functionOrClass as Constructor<T>, opts)
    : makeFunctionInvoker(functionOrClass as FunctionReturning<T>, opts)
}

export function makeFunctionInvoker<T>(
  fn: FunctionReturning<T>,
  opts?: ResolverOptions<T>,
): Invoker<T> {
  return makeResolverInvoker(asFunction(fn, opts))
}

export function makeClassInvoker<T>(Class: Constructor<T>, opts?: ResolverOptions<T>): Invoker<T> {
  return makeResolverInvoker(asClass(Class, opts))
}

export function makeResolverInvoker<T>(resolver: Resolver<T>): Invoker<T> {
  const withInstance = builderOf(resolver, false)
  return (name) =>
    handlerFrom((scope, caller) =>
      withInstance(scope, (instance) => {
        const method = (instance as T | undefined)?.[name]
        if (typeof method === 'function') return caller.call(method as Method, instance)
        const message = `The method "${String(name)}" does not exist on the controller. Give the invoker the name of one that does.`
        throw new ScopewireError('MISSING_METHOD', message)
      }),
    )
}

/** Middleware that is built each time it runs. */
export function inject(factory: ClassOrFunctionReturning<Loose> | Resolver<Loose>): Handler {
  const resolver = typeof factory === 'function' ? asFunction(factory as never) : factory
  const withMiddleware = builderOf(resolver, false)
  return handlerFrom((scope, caller) =>
    withMiddleware(scope, (built) => caller.call(built as Method)),
  )
}

function handlerFrom(supply: Supplier): Handler {
  return unchecked(function invoker(req, ...[res, next]) {
    const { container } = req
    if (!container) {
      const message = 'This request has no container. Mount scopePerRequest(container) ahead of it.'
      throw new ScopewireError('NO_SCOPE', message)
    }
    expectDropIn(container)
    const request = requestOf(req)
    if (!request || typeof next !== 'function') {
      const result = supply(
        container,
        callerOf((handler) => handler(req, res, next)),
      )
      return isThenable(result) && next ? Promise.resolve(result).catch(next) : result
    }
    let result: unknown
    const call = (handler: Method, trackedNext: NextFunction): unknown => {
      const go = evenAfterReply(request, trackedNext, next)
      const fail = (thrown: unknown): void => go(toError(thrown))
      try {
        result = handler(req, res, go)
        if (isThenable(result)) result = Promise.resolve(result).catch(fail)
      } catch (thrown) {
        fail(thrown)
      }
      return result
    }
    track(req, res, next, supply, call, container)
    return result
  })
}

/** An error that comes after the reply still reaches the app's error handlers, which may log it. */
function evenAfterReply(
  request: ManagedRequest,
  trackedNext: NextFunction,
  next: NextFunction,
): (signal?: unknown) => void {
  return (signal) => {
    if (!request.answered || !countsAsError(signal)) return trackedNext(signal)
    request.fail(signal)
    request.whenNotHeld(() => next(signal))
  }
}
