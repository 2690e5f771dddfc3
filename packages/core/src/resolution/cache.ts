// Where instances are kept. A singleton sits on its registration. Scoped ones sit in a small hash
// table of [slot, instance] pairs in one array, whose size follows what the scope built.
import type { Registration } from '../registry/registration.js'
import type { Owned, Scope } from '../scope.js'

type Cache = Owned<Scope, 'slots' | 'freeSlots' | 'buildsScoped' | 'singletons'>
type Cached = Owned<Registration, 'built' | 'value' | 'slot'>

export const NO_SLOTS: unknown[] = [0, null]

/** Slots are even numbers, so that each hashes to the start of a pair. 0 marks a free pair. */
let lastSlot = 0

/** What a scope holds for a slot that it has no instance for. */
export const MISSING: object = {}

export function slotOf(registration: Pick<Cached, 'slot'>): number {
  // Numbered on first use, so that a route's services lie side by side.
  if (registration.slot < 0) registration.slot = lastSlot += 2
  return registration.slot
}

/** The index of the slot's pair, or of the free pair that it would take. */
function probe(slots: unknown[], slot: number): number {
  const mask = slots.length - 1
  let at = slot & mask
  while (slots[at] !== 0 && slots[at] !== slot) at = (at + 2) & mask
  return at
}

export function lookUp({ slots }: Pick<Scope, 'slots'>, slot: number): unknown {
  const at = probe(slots, slot)
  return slots[at] === 0 ? MISSING : slots[at + 1]
}

export function isCached(scope: Pick<Scope, 'slots'>, registration: Registration): boolean {
  if (registration.lifetime === 'SINGLETON') return registration.built
  return lookUp(scope, registration.slot) !== MISSING
}

export function cache(host: Cache, registration: Cached, instance: unknown): void {
  if (registration.lifetime === 'SCOPED') {
    store(host, registration, instance)
    return
  }
  registration.value = instance
  registration.built = true
  host.singletons ??= []
  host.singletons.push(registration)
}

export function store(scope: Cache, registration: Pick<Cached, 'slot'>, instance: unknown): void {
  storeAt(scope, slotOf(registration), instance)
}

export function storeAt(scope: Cache, slot: number, instance: unknown): void {
  if (scope.freeSlots-- === 0) grow(scope)
  const { slots } = scope
  const at = probe(slots, slot)
  slots[at] = slot
  slots[at + 1] = instance
}

/** The table is never over three quarters full. The counts leave out the instance being stored. */
function grow(scope: Cache): void {
  const old = scope.slots
  if (old === NO_SLOTS) {
    // biome-ignore format: a literal is the fastest way to make it, and null lets it hold objects
    scope.slots = [0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,null]
    scope.freeSlots = 11
    return
  }
  const slots = old.concat(old, old, old).fill(0)
  for (let from = 0; from < old.length; from += 2) {
    const to = probe(slots, old[from] as number)
    slots[to] = old[from]
    slots[to + 1] = old[from + 1]
  }
  scope.slots = slots
  scope.freeSlots = (old.length * 9) / 8 - 1
}

/** The instance of a registration that `isCached`. */
export function instanceIn({ slots }: Pick<Scope, 'slots'>, registration: Registration): unknown {
  if (registration.lifetime === 'SINGLETON') return registration.value
  return slots[probe(slots, registration.slot) + 1]
}

/** Makes a scope's instance of `earlier` count as that of `later` too. */
export function shareSlot(later: Cached, earlier: Registration): void {
  later.slot = earlier.slot
}

/** Forgets one instance, and leaves its hook alone. */
export function uncache(host: Cache, registration: Cached): void {
  if (registration.lifetime === 'SINGLETON') {
    host.singletons = host.singletons?.filter((other) => other !== registration)
    registration.built = false
    registration.value = undefined
    return
  }
  const old = host.slots
  host.slots = NO_SLOTS
  host.freeSlots = 0
  for (let at = 0; at < old.length; at += 2) {
    const slot = old[at] as number
    if (slot !== 0 && slot !== registration.slot) storeAt(host, slot, old[at + 1])
  }
}

/** Forgets all but the first `keep` of the scope's singletons. */
export function forgetSingletons(scope: Cache, keep: number): void {
  const forgotten: Cached[] = scope.singletons?.splice(keep) ?? []
  for (const registration of forgotten) {
    registration.built = false
    registration.value = undefined
  }
}

export function closeCache(scope: Cache): void {
  scope.buildsScoped = false
  scope.slots = NO_SLOTS
  scope.freeSlots = 0
  if (scope.singletons !== undefined) forgetSingletons(scope, 0)
}
