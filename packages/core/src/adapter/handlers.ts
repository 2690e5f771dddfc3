// How handlers get their dependencies, whatever the framework.
import { expectContainer, prepareCradle, prepareInstance, type Scope } from '../container/host.js'
import { expectFunction, expectNoOptions, invalid, unexpected } from '../errors/arguments.js'
import { ResolutionError, ScopewireError } from '../errors/errors.js'
import { nearNames } from '../errors/near-names.js'
import { quote } from '../errors/wiring.js'
import { asFunction, keyOf, targetToDefinition } from '../resolvers/factories.js'
import { needsNew } from '../resolvers/is-class.js'
import type { Key } from '../types/index.js'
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
  const withInstance = prepareInstance(definition, 'SCOPED')
  return (name) => {
    if (typeof name !== 'string' && typeof name !== 'symbol') {
      throw unexpected('An invoker', "a method's name", name)
    }
    return (scope, run) =>
      withInstance(scope, (instance) => {
        const method = (instance as Record<string | symbol, unknown> | undefined)?.[name]
        if (typeof method !== 'function') throw missingMethod(keyOf(definition), instance, name)
        return run((...args) => method.apply(instance, args))
      })
  }
}

function missingMethod(key: Key, instance: unknown, name: string | symbol): ScopewireError {
  const names = [instance ?? {}, Object.getPrototypeOf(instance ?? {}) ?? {}].flatMap((holder) =>
    Object.getOwnPropertyNames(holder),
  )
  const [near] = nearNames(String(name), names)
  const fix =
    instance instanceof Promise
      ? 'Its factory is async: wrap it in asAsync().'
      : near
        ? `Did you mean ${quote(near)}?`
        : 'Add it, or correct the name.'
  return new ScopewireError('MISSING_METHOD', `${quote(key)} has no method ${quote(name)}. ${fix}`)
}

/** A middleware that `factory` builds each time it runs. */
export function middlewareFrom(factory: unknown): Supplier {
  const withMiddleware = prepareInstance(targetToDefinition(factory), 'TRANSIENT')
  return (scope, run) =>
    withMiddleware(scope, (middleware) =>
      run(expectFunction('inject(), from its factory,', middleware as Method)),
    )
}

/** `fn` with the cradle as its first argument. */
export function givenCradle(fn: unknown): Supplier {
  if (typeof fn === 'function' ? needsNew(fn) : typeof fn === 'object' && fn !== null) {
    throw invalid(
      'controller expects a function. For a class, use makeClassInvoker(); for the result of createController(), use mountControllers().',
    )
  }
  const handler = expectFunction('controller', fn) as Method
  const withCradle = prepareCradle(asFunction(handler))
  return (scope, run) => withCradle(scope, (cradle) => run((...args) => handler(cradle, ...args)))
}
