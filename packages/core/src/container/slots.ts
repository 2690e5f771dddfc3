// A scope's cache is a small hash table of [slot, instance] pairs in one array. Its size follows
// what the scope built, however much is registered.
import { NO_SLOTS, type Registration, type Scope } from './model.js'

/** Slots are even numbers, so that each hashes to the start of a pair. 0 marks a free pair. */
let lastSlot = 0

/** The index of the slot's pair, or of the free pair that it would take. */
export function probe(slots: unknown[], slot: number): number {
  const mask = slots.length - 1
  let at = slot & mask
  while (slots[at] !== 0 && slots[at] !== slot) at = (at + 2) & mask
  return at
}

export function store(scope: Scope, registration: Registration, instance: unknown): void {
  if (registration.slot < 0) registration.slot = lastSlot += 2
  if (scope.freeSlots-- === 0) grow(scope)
  const { slots } = scope
  const at = probe(slots, registration.slot)
  slots[at] = registration.slot
  slots[at + 1] = instance
}

/** The table is never over three quarters full. The counts leave out the instance being stored. */
function grow(scope: Scope): void {
  const old = scope.slots
  if (old === NO_SLOTS) {
    // biome-ignore format: a literal is the fastest way to make it, and null lets it hold objects
    scope.slots = [0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0,null]
    scope.freeSlots = 11
    return
  }
  const slots: unknown[] = Array.from({ length: old.length * 4 }, (_, at) => (at % 2 ? null : 0))
  for (let from = 0; from < old.length; from += 2) {
    const to = probe(slots, old[from] as number)
    slots[to] = old[from]
    slots[to + 1] = old[from + 1]
  }
  scope.slots = slots
  scope.freeSlots = (old.length * 9) / 8 - 1
}

export function isCached(scope: Scope, registration: Registration): boolean {
  if (registration.lifetime === 'SINGLETON') return registration.built
  return scope.slots[probe(scope.slots, registration.slot)] !== 0
}
