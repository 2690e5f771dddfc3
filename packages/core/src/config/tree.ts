import { checkDepth } from './limits.js'

export type Tree = Record<string, unknown>
export type Path = readonly string[]

export function isTree(value: unknown): value is Tree {
  if (typeof value !== 'object' || value === null) return false
  // Compared by shape, since a test runner's sandbox has an `Object.prototype` of its own.
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

export function typeOf(value: unknown): string {
  if (value === null) return 'null'
  return Array.isArray(value) ? 'array' : typeof value
}

export function mapValues(tree: Tree, change: (value: unknown, key: string) => unknown): Tree {
  return Object.fromEntries(Object.entries(tree).map(([key, value]) => [key, change(value, key)]))
}

export function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change))
  return isTree(value) ? mapValues(value, (item) => mapLeaves(item, change)) : change(value)
}

export function sameValue(a: unknown, b: unknown): boolean {
  if (!(isTree(a) && isTree(b)) && !(Array.isArray(a) && Array.isArray(b))) return Object.is(a, b)
  const keys = Object.keys(a)
  if (keys.length !== Object.keys(b).length) return false
  return keys.every((key) => sameValue(valueAt(a, [key]), valueAt(b, [key])))
}

/** Every value inside, at any depth. A list or an object counts as one too. */
export function countValues(value: unknown): number {
  if (!isTree(value) && !Array.isArray(value)) return 0
  return Object.values(value).reduce((count: number, item) => count + 1 + countValues(item), 0)
}

export function valueAt(tree: unknown, path: Path): unknown {
  let value = tree
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    value = (value as Tree)[key]
  }
  return value
}

/** Sets a value in place, making the objects on the way. */
export function setAt(root: Tree, path: Path, value: unknown): void {
  let tree = root
  for (const [depth, key] of path.entries()) {
    if (key === '__proto__') return
    const next = path[depth + 1]
    const child = Object.hasOwn(tree, key) ? tree[key] : undefined
    if (next === undefined) tree[key] = value
    else if (Array.isArray(child) ? !(Number(next) in child) : !isTree(child)) tree[key] = {}
    tree = tree[key] as Tree
  }
}

/** A deep copy of `later` over `earlier`. Objects merge; everything else, lists too, replaces. */
export function merge(earlier: Tree, later: Tree = {}): Tree {
  return overlay(overlay({}, earlier, 1), later, 1) as Tree
}

export function copy(value: unknown): unknown {
  return overlay(undefined, value, 2)
}

function overlay(target: unknown, value: unknown, depth: number): unknown {
  if (!isTree(value) && !Array.isArray(value)) return value
  checkDepth(depth)
  if (Array.isArray(value)) return value.map((item) => overlay(undefined, item, depth + 1))
  const tree = isTree(target) ? target : {}
  for (const [key, item] of Object.entries(value)) {
    // Left out, so that no schema or later merge can take it for a prototype.
    if (key === '__proto__' || item === undefined) continue
    tree[key] = overlay(valueAt(tree, [key]), item, depth + 1)
  }
  return tree
}
