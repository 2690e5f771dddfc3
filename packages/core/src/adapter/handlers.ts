// How handlers get their dependencies, whatever the framework.
import { expectContainer, Recipe, type Scope } from '../container/host.js'
import { expectFunction, expectNoOptions, invalid, unexpected } from '../errors/arguments.js'
import { ResolutionError } from '../errors/errors.js'
import { missingMethod } from '../errors/wiring.js'
import { asFunction, keyOf, targetToDefinition } from '../resolvers/factories.js'
import { needsNew } from '../resolvers/is-class.js'
import { mark } from './checking/marks.js'
import type { Method } from './patch.js'

/** An object and not a closure, since calling a new closure costs a request several cache misses. */
export interface Caller {
  call(handler: Method, self?: unknown): unknown
}

/** Gives `caller` a request's handler: in this tick, unless a dependency is async and pending. */
export type Supplier = (scope: Scope, caller: Caller) => unknown

/** A handler that needs nothing built. */
export function supplierOf(handler: Method): Supplier {
  return (_scope, caller) => caller.call(handler)
}

/** For code that takes the handler as one function. */
export function callerOf(run: (handler: Method) => unknown): Caller {
  return { call: (handler, self) => run(self === undefined ? handler : handler.bind(self)) }
}

/** The scope that the request carries, which middleware may have swapped for a child. */
export function scopeFrom(carried: unknown): Scope {
  if (carried !== undefined) return expectContainer("The request's handler", carried)
  throw new ResolutionError(
    'NO_SCOPE',
    'This request has no scope. Mount scopePerRequest(container) ahead of this handler.',
  )
}

/** The methods of one instance per request. */
export function methodsOf(target: unknown, options?: unknown): (name: unknown) => Supplier {
  expectNoOptions('An invoker', options)
  const definition = targetToDefinition(target)
  const recipe = new Recipe(definition, 'SCOPED')
  return (name) => {
    if (typeof name !== 'string' && typeof name !== 'symbol') {
      throw unexpected('An invoker', "a method's name", name)
    }
    const callMethod = (instance: unknown, caller: Caller): unknown => {
      const method = (instance as Record<string | symbol, unknown> | undefined)?.[name]
      if (typeof method === 'function') return caller.call(method as Method, instance)
      throw missingMethod(keyOf(definition), name, namesOf(instance), instance instanceof Promise)
    }
    const supply: Supplier = (scope, caller) => recipe.withInstance(scope, callMethod, caller)
    return mark(supply, { definition, method: name })
  }
}

function namesOf(instance: unknown): string[] {
  const holders = [instance ?? {}, Object.getPrototypeOf(instance ?? {}) ?? {}]
  return holders.flatMap((holder) => Object.getOwnPropertyNames(holder))
}

/** A middleware that `factory` builds each time it runs. */
export function middlewareFrom(factory: unknown): Supplier {
  const definition = targetToDefinition(factory)
  const recipe = new Recipe(definition, 'TRANSIENT')
  const supply: Supplier = (scope, caller) => recipe.withInstance(scope, callMiddleware, caller)
  return mark(supply, { definition })
}

function callMiddleware(middleware: unknown, caller: Caller): unknown {
  return caller.call(expectFunction('inject(), from its factory,', middleware as Method))
}

/** `fn` with the cradle as its first argument. */
export function givenCradle(fn: unknown): Supplier {
  if (typeof fn === 'function' ? needsNew(fn) : typeof fn === 'object' && fn !== null) {
    throw invalid(
      'controller expects a function. For a class, use makeClassInvoker(); for the result of createController(), use mountControllers().',
    )
  }
  const handler = expectFunction('controller', fn) as Method
  const definition = asFunction(handler)
  const recipe = new Recipe(definition, 'TRANSIENT')
  const supply: Supplier = (scope, caller) =>
    recipe.withCradle(scope, (cradle) => caller.call(handler.bind(undefined, cradle)))
  return mark(supply, { definition })
}
