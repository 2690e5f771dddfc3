import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { type Registration, suppliedValue } from './registration.js'

/** The nearest registration of `key` on `scope` or above it, short of the root. */
export function findLocal(scope: Scope, key: Key): Registration | undefined {
  for (let level = scope.host; level.parent !== undefined; level = level.parent) {
    if (level.index !== undefined) {
      const found = level.index.get(key)
      if (found !== undefined) return found
    }
    for (let local = level.locals; local !== undefined; local = local.next) {
      if (local.key === key) return local
      if (typeof key === 'symbol' && local.unscanned && Object.hasOwn(local.unscanned, key)) {
        return suppliedValue(key, level, local.unscanned[key])
      }
    }
  }
  return undefined
}

export function find(scope: Scope, key: Key): Registration | undefined {
  const inRoot = scope.registry.registrations.get(key)
  if (inRoot !== undefined && !inRoot.shadowed) return inRoot
  return findLocal(scope, key) ?? inRoot
}

/** A scope's own registrations, oldest first. */
export function localsOf(scope: Scope): Registration[] {
  const locals = [...(scope.index?.values() ?? [])]
  for (let local = scope.locals; local; local = local.next) {
    locals.unshift(local, ...symbolsBeside(local))
  }
  return locals
}

export function symbolsBeside({ unscanned = {}, owner }: Registration): Registration[] {
  return Object.getOwnPropertySymbols(unscanned).map((key) =>
    suppliedValue(key, owner, unscanned[key]),
  )
}

/** Everything that `scope` can resolve, in the order registered. */
export function visibleFrom(scope: Scope): Map<Key, Registration> {
  const { host } = scope
  if (!host.parent) return new Map(host.registry.registrations)
  const visible = visibleFrom(host.parent)
  for (const local of localsOf(host)) visible.set(local.key, local)
  return visible
}
