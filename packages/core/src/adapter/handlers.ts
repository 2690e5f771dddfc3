// How handlers get their dependencies, whatever the framework.
import { withCradle, withInstance } from '../container/async.js'
import { expectContainer, unregistered } from '../container/container.js'
import type { Registration, Registry, Scope } from '../container/model.js'
import { expectFunction, expectNoOptions, invalid, unexpected } from '../errors/arguments.js'
import { ScopewireError } from '../errors/errors.js'
import { nearNames } from '../errors/near-names.js'
import { quote } from '../errors/wiring.js'
import { asFunction, targetToDefinition } from '../resolvers/factories.js'
import { needsNew } from '../resolvers/is-class.js'
import type { Definition } from '../resolvers/resolver.js'
import type { Key } from '../types/index.js'
import type { Method } from './patch.js'

/** Calls `run` with a request's handler: in this tick, unless a dependency is async and pending. */
export type Supplier = (scope: Scope, run: (handler: Method) => unknown) => unknown

/** The scope that the request carries, which middleware may have swapped for a child. */
export function scopeFrom(carried: unknown): Scope {
  return expectContainer("The request's handler", carried)
}

/** Handlers are made before they meet a container, and may serve several. */
function perRoot(
  definition: Definition,
  lifetime: 'SCOPED' | 'TRANSIENT',
): (scope: Scope) => Registration {
  const registrations = new WeakMap<Registry, Registration>()
  return (scope) => {
    let registration = registrations.get(scope.registry)
    if (registration === undefined) {
      let root = scope
      while (root.parent) root = root.parent
      registration = unregistered(definition, root, lifetime)
      registrations.set(scope.registry, registration)
    }
    return registration
  }
}

/** The methods of one instance per request. */
export function methodsOf(target: unknown, options?: unknown): (name: unknown) => Supplier {
  expectNoOptions('An invoker', options)
  const registrationIn = perRoot(targetToDefinition(target), 'SCOPED')
  return (name) => {
    if (typeof name !== 'string' && typeof name !== 'symbol') {
      throw unexpected('An invoker', "a method's name", name)
    }
    return (scope, run) => {
      const registration = registrationIn(scope)
      return withInstance(registration, scope, (instance) => {
        const method = (instance as Record<string | symbol, unknown> | undefined)?.[name]
        if (typeof method !== 'function') throw missingMethod(registration.key, instance, name)
        return run((...args) => method.apply(instance, args))
      })
    }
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
  const registrationIn = perRoot(targetToDefinition(factory), 'TRANSIENT')
  return (scope, run) =>
    withInstance(registrationIn(scope), scope, (middleware) =>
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
  const registrationIn = perRoot(asFunction(handler), 'TRANSIENT')
  return (scope, run) =>
    withCradle(registrationIn(scope), scope, (cradle) => run((...args) => handler(cradle, ...args)))
}
