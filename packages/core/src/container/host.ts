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

/** A handler's class or function, which is made before it meets a container, and may serve several. */
export class Recipe {
  private readonly byRoot = new WeakMap<Registry, Registration>()
  private last: Registration | undefined = undefined

  constructor(
    private readonly definition: Definition,
    private readonly lifetime: Lifetime,
  ) {}

  /** Calls `use` with its instance and `given`: in this tick, unless a dependency is async and pending. */
  withInstance<T, Given = undefined>(
    scope: Scope,
    use: (instance: unknown, given: Given) => T,
    given?: Given,
  ): T | Promise<T> {
    return withInstance(this.registrationIn(scope), scope, use, given)
  }

  /** The same for a function that takes the cradle itself. */
  withCradle<T>(scope: Scope, use: (cradle: object) => T): T | Promise<T> {
    return withCradle(this.registrationIn(scope), scope, use)
  }

  private registrationIn(scope: Scope): Registration {
    if (this.last?.owner.registry !== scope.registry) {
      this.last = this.byRoot.get(scope.registry) ?? this.register(scope)
    }
    return this.last as Registration
  }

  private register(scope: Scope): Registration {
    if (scope.parent) return this.register(scope.parent)
    const registration = unregistered(this.definition, scope, this.lifetime)
    this.byRoot.set(scope.registry, registration)
    noteHandler(registration)
    return registration
  }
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
