// A scope's cache is a small hash table of [registration, instance] pairs in one array. Its size
// follows what the scope built, however much is registered.
import { NO_SLOTS, type Registration, type Scope } from './model.js'

let lastSlot = 0

export function nextSlot(): number {
  lastSlot = (lastSlot + 2) & 0xfffffff
  return lastSlot
}

/** The index of the registration's pair, or of the free pair that it would take. */
export function probe(slots: unknown[], registration: unknown, slot: number): number {
  const mask = slots.length - 1
  let at = slot & mask
  while (slots[at] !== undefined && slots[at] !== registration) at = (at + 2) & mask
  return at
}

export function store(scope: Scope, registration: Registration, instance: unknown): void {
  if (scope.slots === NO_SLOTS) scope.slots = new Array(32)
  else if (scope.slotsUsed * 8 >= scope.slots.length * 3) scope.slots = grown(scope.slots)
  scope.slotsUsed++
  put(scope.slots, registration, instance)
}

function put(slots: unknown[], registration: Registration, instance: unknown): void {
  const at = probe(slots, registration, registration.slot)
  slots[at] = registration
  slots[at + 1] = instance
}

function grown(old: unknown[]): unknown[] {
  const slots = new Array(old.length * 4)
  for (let at = 0; at < old.length; at += 2) {
    if (old[at] !== undefined) put(slots, old[at] as Registration, old[at + 1])
  }
  return slots
}

export function isCached(scope: Scope, registration: Registration): boolean {
  if (registration.lifetime === 'SINGLETON') return registration.built
  return scope.slots[probe(scope.slots, registration, registration.slot)] !== undefined
}
