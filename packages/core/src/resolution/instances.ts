// A scope's instances, by slot: a list from the newest, which takes a plan only a few instructions
// to extend. A summary of one bit for each slot spares most searches.
import type { Owned, Scope } from '../scope.js'

export type Instances = Pick<Scope, 'instances' | 'summary'>
type Writable = Owned<Instances, 'instances' | 'summary'>

/** The newest cell that has a slot decides what is in it. */
export interface Cell {
  slot: number
  value: unknown
  older: Cell | undefined
}

/** In place of a slot: the cell holds a `Group`, the instances of one plan. */
const GROUP = -1
type Group = [slots: readonly number[], ...instances: unknown[]]
/** In place of a slot: the cell is the last, and holds the rest of a long list as a Map of cells. */
const FOLDED = 0
const LONGEST_SEARCH = 32

/** What a scope holds for a slot that it has no instance for. */
export const MISSING: object = {}

/** One of the 30 that keep the summary a small integer. */
function bitOf(slot: number): number {
  return 1 << (slot % 30)
}

export function lookUp(scope: Instances, slot: number): unknown {
  return slot < 0 || (scope.summary & bitOf(slot)) === 0 ? MISSING : search(scope, slot)
}

export function search({ instances }: Instances, slot: number): unknown {
  let passed = 0
  for (let cell = instances; cell !== undefined; cell = cell.older) {
    if (cell.slot === slot) return cell.value
    if (++passed === LONGEST_SEARCH) return readFrom(fold(instances as Cell), slot)
    if (cell.slot === FOLDED) return readFrom(cell, slot)
    const place = cell.slot === GROUP ? placeIn(cell.value as Group, slot) : 0
    if (place !== 0) return (cell.value as Group)[place]
  }
  return MISSING
}

function readFrom(cell: Cell | undefined, slot: number): unknown {
  if (cell === undefined) return MISSING
  if (cell.slot === FOLDED) return readFrom((cell.value as Map<number, Cell>).get(slot), slot)
  const group = cell.value as Group
  return cell.slot === GROUP ? group[placeIn(group, slot)] : cell.value
}

/** 0 if it has none. For so few, a loop is faster than `indexOf`. */
function placeIn(group: Group, slot: number): number {
  let place = group[0].length
  while (place > 0 && group[0][place - 1] !== slot) place--
  return place
}

function slotsOf({ slot, value }: Cell): readonly number[] {
  return slot === GROUP ? (value as Group)[0] : [slot]
}

function fold(newest: Cell): Cell {
  const cells: Cell[] = []
  for (let cell: Cell | undefined = newest; cell; cell = cell.older) {
    cells.push({ slot: cell.slot, value: cell.value, older: undefined })
  }
  const earlier = cells.at(-1)?.slot === FOLDED ? cells.pop()?.value : undefined
  const bySlot = (earlier ?? new Map()) as Map<number, Cell>
  for (const cell of cells.reverse()) for (const slot of slotsOf(cell)) bySlot.set(slot, cell)
  return Object.assign(newest, { slot: FOLDED, value: bySlot, older: undefined })
}

export function storeAt(scope: Writable, slot: number, instance: unknown): void {
  scope.instances = { slot, value: instance, older: scope.instances }
  scope.summary |= bitOf(slot)
}

export function dropInstances(scope: Writable): void {
  scope.instances = undefined
  scope.summary = 0
}

/** The same steps as source, for plans, which would take much longer to optimise with calls. */
export const sourceOf = {
  mayHold: (slots: readonly number[]): string => `(scope.summary & ${bitsOf(slots)}) !== 0`,
  store: (slot: number, instance: string): string => link(slot, instance, [slot]),
  /** Declares `group`, whose element n + 1 is for slot n. `name` must stand for `slots`. */
  openGroup: (slots: readonly number[], name: string): string =>
    `const group = [${name}${', MISSING'.repeat(slots.length)}]; ${link(GROUP, 'group', slots)}`,
}

function link(slot: number, value: string, slots: readonly number[]): string {
  const cell = `{ slot: ${slot}, value: ${value}, older: scope.instances }`
  return `scope.instances = ${cell}; scope.summary |= ${bitsOf(slots)}`
}

function bitsOf(slots: readonly number[]): number {
  return slots.reduce((bits, slot) => bits | bitOf(slot), 0)
}
