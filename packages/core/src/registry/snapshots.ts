// Copies of the wiring: to go back to, or to start a fork from.
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import {
  type Interceptor,
  inheritAsync,
  install,
  interceptorsOf,
  reinstall,
  setInterceptors,
} from './install.js'
import { visibleFrom } from './lookup.js'
import { Registration } from './registration.js'

export interface Snapshot {
  readonly registrations: ReadonlyMap<Key, Registration>
  readonly interceptors: readonly Interceptor[]
}

export const NO_WIRING: Snapshot = { registrations: new Map(), interceptors: [] }

export function snapshotOf(scope: Scope): Snapshot {
  return { registrations: visibleFrom(scope), interceptors: interceptorsOf(scope) }
}

export function revertTo(root: Scope, { registrations, interceptors }: Snapshot): void {
  reinstall(root.registry, registrations)
  setInterceptors(root, interceptors)
}

/** Gives the empty root `fork` the registrations that `original` sees, with no instance or hook. */
export function copyInto(fork: Scope, original: Scope): void {
  const copy = ({ key, definition, isValue, value, parts }: Registration): Registration =>
    new Registration(key, fork, definition, isValue ? value : undefined, parts?.map(copy))
  const { registrations, interceptors } = snapshotOf(original)
  for (const registration of registrations.values()) install(copy(registration))
  setInterceptors(fork, interceptors)
  inheritAsync(fork.registry, original.registry)
}
