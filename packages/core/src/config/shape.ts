import { camelCase, plainName } from './names.js'
import { isTree, type Path } from './tree.js'

/** What is known of a key before any value is checked. */
export interface Shape {
  /** JSON Schema type names. Empty when the schema doesn't tell. */
  types: string[]
  choices: unknown[]
  required: boolean
  description?: string | undefined
  default?: unknown
  keys: Map<string, Shape>
  /** The shape of keys that aren't listed, where there may be any. */
  otherKeys?: Shape | undefined
  /** Whether the schema told nothing of this key. */
  opaque: boolean
}

export function emptyShape(opaque = false): Shape {
  return { types: [], choices: [], required: false, keys: new Map(), opaque }
}

/** Adds the keys that only `values` shows, where the schema leaves room for them. */
export function addKeys(shape: Shape, values: unknown): void {
  if (!isTree(values)) return
  for (const [key, value] of Object.entries(values)) {
    const child = shape.keys.get(key) ?? unlisted(shape)
    if (!child) continue
    shape.keys.set(key, child)
    addKeys(child, value)
  }
}

function unlisted(shape: Shape): Shape | undefined {
  if (shape.otherKeys) return copyShape(shape.otherKeys)
  return shape.opaque ? emptyShape(true) : undefined
}

function copyShape(shape: Shape): Shape {
  return { ...shape, keys: new Map([...shape.keys].map(([key, child]) => [key, copyShape(child)])) }
}

export interface FoundKey {
  path: Path
  shape: Shape
  /** Whether every part of the path is a listed key. */
  listed: boolean
}

/** The key that the parts of a variable's or flag's name stand for, if the schema may have it. */
export function findKey(root: Shape, parts: readonly string[]): FoundKey | undefined {
  const found = { path: [] as string[], shape: root, listed: true }
  for (const part of parts) {
    const name = plainName(part)
    const { keys } = found.shape
    const key = keys.has(part) ? part : [...keys.keys()].find((key) => plainName(key) === name)
    const shape = key === undefined ? unlisted(found.shape) : keys.get(key)
    if (!shape || name === '' || part === '__proto__') return undefined
    found.path.push(key ?? camelCase(part))
    found.shape = shape
    found.listed &&= key !== undefined
  }
  return found
}

/** Every key that holds a value rather than more keys. */
export function leavesOf(shape: Shape, path: Path = []): { path: Path; shape: Shape }[] {
  return [...shape.keys].flatMap(([key, child]) =>
    child.keys.size > 0
      ? leavesOf(child, [...path, key])
      : [{ path: [...path, key], shape: child }],
  )
}

export function mayBe(shape: Shape, type: string): boolean {
  return (
    shape.types.length === 0 || shape.types.some((own) => own.replace('integer', 'number') === type)
  )
}

export function typeOf(value: unknown): string {
  if (value === null) return 'null'
  return Array.isArray(value) ? 'array' : typeof value
}
