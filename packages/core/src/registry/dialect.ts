import type { Locals } from '../resolution/invoke.js'
import type { Shortcuts } from '../resolution/shortcuts.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import type { Registration } from './registration.js'
import type { Registry } from './registry.js'

/**
 * Another library's rules, on a root that stands in for that library's container. It is asked only
 * where the native rules would refuse, so a native root, which has none, pays nothing.
 *
 * Such a root also lets a built key be registered again, and never looks for a dispose symbol on
 * an instance whose definition has an `origin`.
 */
export interface Dialect {
  /** A subclass of `Container`, for the root and its forks. */
  readonly Container: new (
    registry: Registry,
    shortcuts: Shortcuts,
    parent: undefined,
    host: undefined,
    consumer: undefined,
  ) => Scope
  /** Stands in for the native cradle. */
  cradleFor(scope: Scope, locals?: Locals): object
  /** Whether a closed scope still serves `key` or, with none, takes registrations and children. */
  servesWhenClosed(scope: Scope, key: Key | undefined): boolean
  /** Reads a scoped definition with an `origin`, for the root, a view or a closed scope. */
  readScoped(registration: Registration, scope: Scope): unknown
}
