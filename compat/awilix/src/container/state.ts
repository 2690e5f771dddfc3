import type { Instances, Registration, Scope } from '@scopewire/core/dialect'
import type { AwilixContainer, ContainerOptions } from '../types.js'
import type { Disposal } from './disposal.js'

/** The package entry that made a root. Only Node's can load modules. */
export interface Entry {
  readonly createContainer: unknown
  readonly loadInto?: (container: AwilixContainer, globs: never, options: never) => unknown
}

/** What the drop-in keeps on each container, beside core's state. */
export interface DropInScope extends Scope {
  readonly host: DropInScope
  readonly options: ContainerOptions
  readonly entry: Entry
  /** container.ts: set once the app has called `dispose()`, unless the scope ends by itself. */
  readonly disposal: Disposal | undefined
  /** container.ts: its scoped instances at the time that core closed it. */
  readonly atClose: Instances | undefined
  /** scoped.ts: those built since. */
  lateInstances: Map<Registration, unknown> | undefined
}

export const hostOf = (scope: Scope): DropInScope => scope.host as DropInScope

export function rootOf(scope: Scope): DropInScope {
  return scope.parent ? rootOf(scope.parent) : hostOf(scope)
}
