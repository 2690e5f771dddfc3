import { ConfigError } from '../errors/errors.js'

export type Tree = Record<string, unknown>
export type Path = readonly string[]

export const MAX_DEPTH = 100

export function isTree(value: unknown): value is Tree {
  if (typeof value !== 'object' || value === null) return false
  // Compared by shape, since a test runner's sandbox has an `Object.prototype` of its own.
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

export function startsWith(path: Path, start: Path): boolean {
  return start.every((key, index) => path[index] === key)
}

export function samePath(a: Path, b: Path): boolean {
  return a.length === b.length && startsWith(a, b)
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
export function setAt(tree: Tree, [key, ...rest]: Path, value: unknown): void {
  if (key === undefined || key === '__proto__') return
  if (rest.length === 0) {
    tree[key] = value
    return
  }
  if (!isTree(valueAt(tree, [key]))) tree[key] = {}
  setAt(tree[key] as Tree, rest, value)
}

/** A deep copy of `later` over `earlier`. Objects merge; everything else, lists too, replaces. */
export function merge(earlier: Tree, later: Tree = {}): Tree {
  return overlay(overlay({}, earlier, 1), later, 1) as Tree
}

function overlay(target: unknown, value: unknown, depth: number): unknown {
  if (!isTree(value) && !Array.isArray(value)) return value
  if (depth > MAX_DEPTH) {
    const message = `The configuration contains itself, or is nested deeper than ${MAX_DEPTH} levels.`
    throw new ConfigError('INVALID_CONFIG', message)
  }
  if (Array.isArray(value)) return value.map((item) => overlay(undefined, item, depth + 1))
  const tree = isTree(target) ? target : {}
  for (const [key, item] of Object.entries(value)) {
    // Left out, so that no schema or later merge can take it for a prototype.
    if (key === '__proto__' || item === undefined) continue
    tree[key] = overlay(valueAt(tree, [key]), item, depth + 1)
  }
  return tree
}
