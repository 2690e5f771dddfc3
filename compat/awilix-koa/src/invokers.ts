import { ScopewireError } from '@scopewire/core'
import { isThenable, type Method, type Supplier } from '@scopewire/core/adapter'
import { track } from '@scopewire/koa/internal'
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
import type { MethodName } from 'awilix-router-core'
import { builderOf, expectDropIn, unchecked } from './drop-in.js'

// biome-ignore lint/suspicious/noExplicitAny: awilix's users rely on the compiler not looking here
export type Loose = any
type Handler = (ctx: Loose, ...rest: Loose[]) => Loose
type Invoker = (methodToInvoke: MethodName) => Handler

/** Makes handlers that build a class or call a factory, and then call one of its methods. */
export function makeInvoker<T>(
  functionOrClass: ClassOrFunctionReturning<T>,
  opts?: ResolverOptions<T>,
): Invoker {
  const toInvoker = isClass(functionOrClass) ? makeClassInvoker : makeFunctionInvoker
  return toInvoker(functionOrClass as never, opts)
}

export function makeFunctionInvoker<T>(
  fn: FunctionReturning<T>,
  opts?: ResolverOptions<T>,
): Invoker {
  return makeResolverInvoker(asFunction(fn, opts))
}

export function makeClassInvoker<T>(Class: Constructor<T>, opts?: ResolverOptions<T>): Invoker {
  return makeResolverInvoker(asClass(Class, opts))
}

/** A singleton is built once, from the root's registrations. */
export function makeResolverInvoker<T>(resolver: Resolver<T>): Invoker {
  const withInstance = builderOf(resolver, resolver.lifetime === 'SINGLETON')
  return (name) =>
    handlerFrom((scope, caller) =>
      withInstance(scope, (instance) => {
        const method = Object(instance)[name as string]
        if (typeof method === 'function') return caller.call(method as Method, instance)
        const message = `The controller has no method "${String(name)}". Give the invoker the name of one that it has.`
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
  return unchecked(function invoker(ctx, ...rest) {
    if (!ctx.state?.container) {
      throw new ScopewireError(
        'NO_SCOPE',
        'ctx.state has no container. Mount scopePerRequest or attachContainer ahead of this handler.',
      )
    }
    expectDropIn(ctx.state.container)
    // Tracking drops the handler's result, which middleware above may want.
    let result: unknown
    const call = (handler: Method, self: unknown): unknown => {
      result = handler.call(self, ctx, ...rest)
      // A query builder runs each time that its `then` is called.
      if (isThenable(result)) result = Promise.resolve(result)
      return result
    }
    const running = track(ctx, supply, { call })
    return isThenable(running) ? running.then(() => result) : result
  })
}
