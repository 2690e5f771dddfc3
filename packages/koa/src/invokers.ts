import { asClass, type RequestCradle } from '@scopewire/core'
import {
  callerOf,
  type InstanceOf,
  type InvokerTarget,
  type MethodName,
  methodsOf,
  middlewareFrom,
  type Servable,
  standFor,
} from '@scopewire/core/adapter'
import type { Context, Middleware, Next } from 'koa'
import { track, tracked } from './track.js'

export interface Invoker<Instance> {
  /** A handler that calls the method with `(ctx, next)`. Its return value is not sent. */
  (method: MethodName<Instance>): Middleware
  /** A callback for `router.param` that calls the method with `(value, ctx, next)`. */
  param(method: MethodName<Instance>): (value: string, ctx: Context, next: Next) => unknown
}

/** Makes handlers from the methods of an instance that is built once for each request. */
export function makeInvoker<Target extends InvokerTarget>(
  target: Target & Servable<Target>,
  ...noOptions: never[]
): Invoker<InstanceOf<Target>> {
  const method = methodsOf(target, noOptions[0])
  return Object.assign((name: unknown) => tracked(method(name)), {
    param(name: unknown) {
      const supply = method(name)
      return standFor(
        supply,
        function trackedParam(value: string, ctx: Context, next: Next): unknown {
          return track(
            ctx,
            supply,
            callerOf((handler) => handler(value, ctx, next)),
          )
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

/** Middleware that is built for each request: `inject(({ audit }) => (ctx, next) => ...)`. */
export function inject(
  factory: (cradle: RequestCradle) => (ctx: Context, next: Next) => unknown,
): Middleware {
  return tracked(middlewareFrom(factory))
}
