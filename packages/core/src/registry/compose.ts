// Registrations that are made of others: lists and decorators.
import { invalid } from '../errors/arguments.js'
import { missingKey, quote } from '../errors/wiring.js'
import type { Lifetime } from '../resolvers/lifetime.js'
import { Definition } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { find, visibleFrom } from './lookup.js'
import { Registration } from './registration.js'

const LIST = new Definition('list', undefined, 'TRANSIENT')

/** The list under the item's key, with the item added. */
export function appended(item: Registration): Registration {
  const { key, owner } = item
  if (item.definition.kind === 'input') throw invalid(`The list ${quote(key)} can't hold an input.`)
  const extended = (list: Registration | undefined): Registration => {
    const { definition = LIST, parts = [] } = list ?? {}
    if (definition === LIST) return new Registration(key, owner, LIST, undefined, [...parts, item])
    if (definition.kind !== 'decorator') {
      throw invalid(`${quote(key)} is not a list. Add every item with append(), the first too.`)
    }
    return new Registration(key, owner, definition, undefined, [extended(parts[0])])
  }
  return extended(find(owner, key))
}

export function decorated(scope: Scope, key: Key, wrap: unknown): Registration {
  const inner = find(scope, key)
  if (!inner) throw missingKey([key], visibleFrom(scope).keys())
  if (inner.definition.kind === 'input') {
    throw invalid(
      `Supplying the input ${quote(key)} would drop its decorator. Wrap it in a service.`,
    )
  }
  const definition = new Definition('decorator', wrap, lifetimeBehind(inner, scope))
  return new Registration(key, scope, definition, undefined, [inner])
}

function lifetimeBehind(registration: Registration, scope: Scope): Lifetime {
  const seen = new Set<Registration>()
  let current = registration
  while (current.definition.kind === 'alias' && !seen.has(current)) {
    seen.add(current)
    const target = find(scope, current.definition.target as Key)
    if (!target) throw missingKey([current.key, current.definition.target as Key], [])
    current = target
  }
  return current.lifetime
}
