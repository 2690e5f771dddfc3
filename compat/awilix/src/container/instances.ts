// awilix keeps instances by name, where core keeps them by registration: a name that is registered
// again still has its old instance.
import {
  cache,
  isCached,
  localsOf,
  type Registration,
  type Scope,
  shareSlot,
  uncache,
} from '@scopewire/core/dialect'

type Key = Registration['key']

/** For each root, the last scoped registration that each name has had there. */
const lastScoped = new WeakMap<object, Map<Key, Registration>>()

/** Call it with a registration that is about to be replaced. */
export function retire(registration: Registration): void {
  if (registration.lifetime !== 'SCOPED' || registration.slot < 0) return
  const { registry } = registration.owner
  if (registration.owner.parent) return
  const retired = lastScoped.get(registry) ?? new Map<Key, Registration>()
  lastScoped.set(registry, retired.set(registration.key, registration))
}

export function inheritInstance(registration: Registration): void {
  const { key, owner, lifetime } = registration
  if (lifetime === 'SINGLETON') {
    const earlier = owner.singletons?.find((other) => other.key === key)
    if (earlier) cache(owner, registration, earlier.value)
  } else if (lifetime === 'SCOPED') {
    const earlier = scopedUnder(owner, key).find(({ slot }) => slot >= 0)
    if (earlier) shareSlot(registration, earlier)
  }
}

/** The scoped registrations that a name has or has had, as seen from `scope`. */
function scopedUnder(scope: Scope, key: Key): Registration[] {
  const { registry, parent } = scope
  const candidates = parent
    ? [...localsOf(scope).filter((local) => local.key === key), ...scopedUnder(parent, key)]
    : [registry.registrations.get(key), lastScoped.get(registry)?.get(key)]
  return candidates.filter((one): one is Registration => one?.lifetime === 'SCOPED')
}

/** The registrations for which `host` itself keeps an instance of that name. */
export function holdersOf(host: Scope, key: Key): Registration[] {
  return [
    ...(host.singletons?.filter((singleton) => singleton.key === key) ?? []),
    ...scopedUnder(host, key).filter((scoped) => isCached(host, scoped)),
  ]
}

/** Its hook is the caller's to see to. */
export function forget(host: Scope, key: Key): void {
  for (const holder of holdersOf(host, key)) uncache(host, holder)
}
