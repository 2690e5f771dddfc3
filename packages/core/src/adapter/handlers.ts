// How handlers get their dependencies, whatever the framework.
import { expectContainer, Recipe, type Scope } from '../container/host.js'
import { expectFunction, expectNoOptions, invalid, unexpected } from '../errors/arguments.js'
import { ResolutionError } from '../errors/errors.js'
import { missingMethod } from '../errors/wiring.js'
import { asFunction, keyOf, targetToDefinition } from '../resolvers/factories.js'
import { needsNew } from '../resolvers/is-class.js'
import { mark } from './checking/marks.js'
import type { Method } from './patch.js'

/** Calls `run` with a request's handler: in this tick, unless a dependency is async and pending. */
export type Supplier = (scope: Scope, run: (handler: Method) => unknown) => unknown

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
    const supply: Supplier = (scope, run) =>
      recipe.withInstance(scope, (instance) => {
        const method = (instance as Record<string | symbol, unknown> | undefined)?.[name]
        if (typeof method !== 'function') {
          throw missingMethod(
            keyOf(definition),
            name,
            namesOf(instance),
            instance instanceof Promise,
          )
        }
        return run((...args) => method.apply(instance, args))
      })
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
  const supply: Supplier = (scope, run) =>
    recipe.withInstance(scope, (middleware) =>
      run(expectFunction('inject(), from its factory,', middleware as Method)),
    )
  return mark(supply, { definition })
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
  const supply: Supplier = (scope, run) =>
    recipe.withCradle(scope, (cradle) => run((...args) => handler(cradle, ...args)))
  return mark(supply, { definition })
}
