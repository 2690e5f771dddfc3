// `container.cache`: a Map that shows core's instances, and passes changes on to core.
import {
  cache,
  find,
  type Hook,
  hookOf,
  instanceIn,
  type Registration,
  type Scope,
  visibleFrom,
} from '@scopewire/core/dialect'
import type { CacheEntry, Name } from '../types.js'
import { HANDLER } from './define.js'
import { forget, holdersOf } from './instances.js'
import { twinOf } from './scoped.js'

type Entries = Map<Name, CacheEntry>

export function cacheViewOf(host: Scope): Entries {
  const remove = (name: Name): boolean => {
    if (holdersOf(host, name).length === 0) return false
    forget(host, name)
    host.unit.disown(hooksOf(host, name))
    return true
  }
  const changes: Pick<Entries, 'delete' | 'clear' | 'set'> = {
    delete: remove,
    clear() {
      for (const name of entriesOf(host).keys()) remove(name)
    },
    set(name, { resolver, value }) {
      remove(name)
      const registration = find(host, name)
      const holder = registration && holderFor(host, registration)
      if (!holder) return view
      cache(host, holder, value)
      const { dispose } = resolver as { dispose?: (value: unknown) => unknown }
      if (dispose) host.unit.adopt(hookOf(holder, host, value, (kept) => dispose(kept), false))
      return view
    },
  }
  // The target is kept filled, as loggers look past a Proxy.
  const shown: Entries = new Map()
  const refresh = (): Entries => {
    shown.clear()
    for (const [name, entry] of entriesOf(host)) shown.set(name, entry)
    return shown
  }
  const view: Entries = new Proxy(shown, {
    get(_shown, member) {
      if (Object.hasOwn(changes, member)) return changes[member as keyof typeof changes]
      const found = Reflect.get(refresh(), member)
      if (typeof found !== 'function' || member === 'constructor') return found
      return (...args: unknown[]) => found.apply(refresh(), args)
    },
  })
  return view
}

function holderFor(host: Scope, registration: Registration): Registration | undefined {
  const { lifetime, owner, isValue } = registration
  if (lifetime === 'SCOPED') return host.parent ? registration : twinOf(registration)
  return lifetime === 'SINGLETON' && owner === host && !isValue ? registration : undefined
}

function hooksOf({ unit }: Scope, name: Name): Set<Hook> {
  const hooks = new Set<Hook>()
  for (let hook = unit.newestHook; hook; hook = hook.older) {
    if (hook.registration.key === name) hooks.add(hook)
  }
  return hooks
}

function entriesOf(host: Scope): Entries {
  // Slots are numbered in the order of first use, which is the nearest to the order built.
  const scoped = (host.parent ? [...visibleFrom(host).keys()] : [])
    .flatMap((key) => holdersOf(host, key))
    .sort((a, b) => a.slot - b.slot)
  const entries: Entries = new Map()
  for (const holder of [...(host.singletons ?? []), ...scoped]) {
    const { key, definition } = holder
    if (typeof key === 'function' || definition.origin === HANDLER || entries.has(key)) continue
    const resolver = (definition.origin ?? definition) as CacheEntry['resolver']
    entries.set(key, { resolver, value: instanceIn(host, holder) })
  }
  return entries
}
