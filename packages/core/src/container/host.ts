// All that `adapter/` may know of the container. The linter refuses any other import from there.
import type { Driver } from '../lifecycle/driver.js'
import { Unit } from '../lifecycle/unit.js'
import type { Registration } from '../registry/registration.js'
import type { Registry } from '../registry/registry.js'
import { withCradle, withInstance } from '../resolution/async.js'
import { noteHandler } from '../resolution/suspects.js'
import type { Lifetime } from '../resolvers/lifetime.js'
import type { Definition } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import { type Inspection, inspect } from '../validation/handlers.js'
import { unregistered } from './container.js'

export type { Driver } from '../lifecycle/driver.js'
export type { Failure } from '../lifecycle/verdict.js'
export { expectContainer, isContainer } from './container.js'
export { registerValues as supply } from './register.js'
export type { Inspection, Scope }

export type HostedUnit = Pick<
  Unit,
  | 'scope'
  | 'signal'
  | 'verdict'
  | 'owesCommit'
  | 'hold'
  | 'release'
  | 'fail'
  | 'failCommit'
  | 'veto'
  | 'abort'
  | 'commitWhole'
  | 'reviewCallbacks'
>

/** Opens a request's scope. It commits and closes by itself once `release` has balanced the opening. */
export function openUnit(container: Scope, driver: Driver): HostedUnit {
  return Unit.open(container.host, driver)
}

/** Calls `use` with what a handler needs: in this tick, unless a dependency is async and pending. */
export type Prepared<Given> = <T>(scope: Scope, use: (given: Given) => T) => T | Promise<T>

/** For an instance that is built once for each scope, or each time. */
export function prepareInstance(definition: Definition, lifetime: Lifetime): Prepared<unknown> {
  const registrationIn = perRoot(definition, lifetime)
  return (scope, use) => withInstance(registrationIn(scope), scope, use)
}

/** For a function that takes the cradle itself. */
export function prepareCradle(definition: Definition): Prepared<object> {
  const registrationIn = perRoot(definition, 'TRANSIENT')
  return (scope, use) => withCradle(registrationIn(scope), scope, use)
}

/** Checks the wiring of handlers, and builds nothing. */
export function inspectHandlers(
  container: Scope,
  handlers: readonly Definition[],
): Map<Definition, Inspection> {
  const definitions = [...new Set(handlers)]
  const registrations = definitions.map((each) => unregistered(each, container, 'SCOPED'))
  const inspections = inspect(container.host, registrations)
  return new Map(definitions.map((each, at) => [each, inspections[at] as Inspection]))
}

/** Handlers are made before they meet a container, and may serve several. */
function perRoot(definition: Definition, lifetime: Lifetime): (scope: Scope) => Registration {
  const registrations = new WeakMap<Registry, Registration>()
  return (scope) => {
    let registration = registrations.get(scope.registry)
    if (registration === undefined) {
      let root = scope
      while (root.parent) root = root.parent
      registration = unregistered(definition, root, lifetime)
      registrations.set(scope.registry, registration)
      noteHandler(registration)
    }
    return registration
  }
}
