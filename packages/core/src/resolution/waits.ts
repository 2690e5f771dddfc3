// Works out which async providers must settle before a registration can be built.
import { cycle, MAX_DEPTH, tooDeep } from '../errors/wiring.js'
import { find, localsOf } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { isCached } from './cache.js'
import { hintedWaits } from './hinted.js'
import type { Locals } from './invoke.js'
import { pathOf, type Trail } from './stack.js'

/** What must be awaited before a registration can be built. */
export interface Waits {
  readonly version: number
  /** It needs a step of its own: it is async, or must be handed an async transient. */
  readonly awaited: boolean
  readonly list: readonly Wait[]
}

export interface Wait {
  readonly registration: Registration
  /** From the registration that waits, down to the consumer of this one. */
  readonly trail: Trail
  /** Only a hint asks for it. */
  readonly hinted: boolean
}

const NOTHING_TO_AWAIT: Waits = { version: -1, awaited: false, list: [] }

export function waitsOf(registration: Registration, scope: Scope): Waits {
  if (!scope.registry.hasAsync && registration.definition.kind !== 'async') return NOTHING_TO_AWAIT
  const { waits } = registration
  if (waits?.version === scope.shortcuts.version && waitsAsRoot(scope)) return waits
  return new Search(scope).waitsOf(registration, scope.host)
}

/** The waits for just these dependencies, once `.inject` has shown which are left. */
export function waitsForKeys(
  consumer: Registration,
  keys: Key[],
  scope: Scope,
  supplied?: Locals,
): readonly Wait[] {
  const hints = [...dependenciesOf(consumer.definition).hints].filter((key) => !supplied?.has(key))
  return new Search(scope).list(consumer, keys, hints, scope.host)
}

/** True unless a scope's own registrations may change what is async. Plain inputs never do. */
function waitsAsRoot(scope: Scope): boolean {
  for (let level = scope.host; level.parent !== undefined; level = level.parent) {
    if (level.index !== undefined && !localsOf(level).every(leavesWaits)) return false
    for (let local = level.locals; local !== undefined; local = local.next) {
      if (!leavesWaits(local)) return false
    }
  }
  return true
}

function leavesWaits({ isValue, key, owner }: Registration): boolean {
  if (!isValue) return false
  const hidden = owner.registry.registrations.get(key)
  if (!hidden || hidden.isValue || hidden.built || hidden.definition.kind === 'input') return true
  const { waits } = hidden
  return waits?.version === owner.shortcuts.version && !waits.awaited && waits.list.length === 0
}

class Search {
  /** What holds for one scope alone. The root's answers are kept on the registrations. */
  private readonly found = new Map<Scope, Map<Registration, Waits | undefined>>()
  private readonly trail: Registration[] = []
  private readonly version: number

  constructor(private readonly origin: Scope) {
    this.version = origin.shortcuts.version
  }

  waitsOf(registration: Owned<Registration, 'waits'>, asker: Scope): Waits {
    if (registration.isValue || registration.built) return NOTHING_TO_AWAIT
    let scope = registration.lifetime === 'SINGLETON' ? registration.owner : asker
    // Seen from the root, the answer suits every scope that shares the root's.
    while (scope.parent && waitsAsRoot(scope)) scope = scope.parent
    if (!scope.parent && registration.waits?.version === this.version) return registration.waits
    const { definition } = registration
    const { keys, hints } = dependenciesOf(definition)
    // One that keeps its cradle reads on after it is built.
    const isDone = scope === this.origin.host && isCached(scope, registration) && hints.size === 0
    if (isDone) return NOTHING_TO_AWAIT

    const found = this.found.get(scope) ?? new Map<Registration, Waits | undefined>()
    this.found.set(scope, found)
    const known = found.get(registration)
    if (known) return known
    this.trail.push(registration)
    if (found.has(registration)) throw cycle(pathOf(this.trail))
    if (this.trail.length > MAX_DEPTH) throw tooDeep(pathOf(this.trail))
    found.set(registration, undefined)

    // What `.inject` supplies is unknown until it runs, so the rest is searched then.
    const injects = definition.wiring?.injectors !== undefined
    const list = injects
      ? this.list(registration, definition.wiring?.needs ?? [], [], scope)
      : this.list(registration, keys.keys(), [...hints], scope)
    const handedOver = list.some((wait) => wait.registration.lifetime === 'TRANSIENT')
    const awaited = definition.kind === 'async' || injects || handedOver
    const waits = { version: this.version, awaited, list }

    this.trail.pop()
    found.set(registration, waits)
    if (!scope.parent) registration.waits = waits
    return waits
  }

  list(consumer: Registration, keys: Iterable<Key>, hints: Key[], scope: Scope): Wait[] {
    const waits = new Map<Registration, Wait>()
    const add = ({ registration, trail, hinted }: Wait): void => {
      // The build itself refuses this, and nothing should be opened for it first.
      if (consumer.lifetime === 'SINGLETON' && registration.lifetime === 'SCOPED') return
      const known = waits.get(registration)
      if (!known || (known.hinted && !hinted)) {
        waits.set(registration, { registration, trail: [consumer, ...trail], hinted })
      }
    }
    for (const dependency of [...(consumer.parts ?? []), ...[...keys].map((k) => find(scope, k))]) {
      if (!dependency) continue
      const { awaited, list } = this.waitsOf(dependency, scope)
      if (awaited) add({ registration: dependency, trail: [], hinted: false })
      else list.forEach(add)
    }
    if (hints.length > 0) hintedWaits(consumer, hints, scope).forEach(add)
    return [...waits.values()]
  }
}
