import { camelCase, plainName } from '../names.js'
import { isTree, type Path } from '../tree.js'

/** What a schema says of a key before any value is checked. */
export interface Shape {
  /** JSON Schema's type names, `bigint` and `date`. Empty when the schema doesn't tell. */
  readonly types: readonly string[]
  /** The literal values that it names. */
  readonly choices: readonly unknown[]
  /** The types of which it takes more than `choices`. */
  readonly openTypes: readonly string[]
  /** The types that it makes of anything at all, as `Number()` and `Boolean()` do. */
  readonly coerces: readonly string[]
  /** Code of the user's sees the value before `types` apply, and may expect text. */
  readonly preprocesses: boolean
  readonly required: boolean
  readonly description?: string | undefined
  readonly default?: unknown
  readonly keys: ReadonlyMap<string, Shape>
  /** The shape of keys that aren't listed, where there may be any. */
  readonly otherKeys?: Shape | undefined
  readonly firstItems: readonly Shape[]
  readonly otherItems?: Shape | undefined
}

export const OPAQUE: Shape = {
  types: [],
  choices: [],
  openTypes: [],
  coerces: [],
  preprocesses: false,
  required: false,
  keys: new Map(),
  firstItems: [],
}

export const isOpaque = (shape: Shape): boolean => shape.types.length === 0

export function mayBe(shape: Shape, type: string): boolean {
  if (isOpaque(shape) || shape.types.includes(type)) return true
  return type === 'number' && (shape.types.includes('integer') || shape.types.includes('date'))
}

/** `undefined` if the schema leaves no room for the key. */
export function shapeOfKey(shape: Shape, key: string): Shape | undefined {
  return shape.keys.get(key) ?? shape.otherKeys ?? (isOpaque(shape) ? OPAQUE : undefined)
}

export function shapeOfItem(shape: Shape, index: number): Shape {
  return shape.firstItems[index] ?? shape.otherItems ?? OPAQUE
}

/** Lists the keys that only `values` shows, too. */
export function withKeys(shape: Shape, values: unknown): Shape {
  const entries = isTree(values) ? Object.entries(values) : []
  if (entries.length === 0) return shape
  const keys = new Map(shape.keys)
  for (const [key, value] of entries) {
    const child = shapeOfKey(shape, key)
    if (child) keys.set(key, withKeys(child, value))
  }
  return { ...shape, keys }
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
    const listed = found.shape.keys.has(part) ? part : spellingsOf(found.shape).get(name)
    const key = listed ?? camelCase(part)
    const shape = shapeOfKey(found.shape, key)
    if (!shape || name === '' || part === '__proto__') return undefined
    found.path.push(key)
    found.shape = shape
    found.listed &&= listed !== undefined
  }
  return found
}

const spellings = new WeakMap<Shape, Map<string, string>>()

function spellingsOf(shape: Shape): Map<string, string> {
  const known =
    spellings.get(shape) ??
    new Map([...shape.keys.keys()].reverse().map((key) => [plainName(key), key]))
  spellings.set(shape, known)
  return known
}

/** Every key that holds a value rather than more keys. */
export function leavesOf(shape: Shape, path: Path = []): { path: Path; shape: Shape }[] {
  return [...shape.keys].flatMap(([key, child]) =>
    child.keys.size > 0
      ? leavesOf(child, [...path, key])
      : [{ path: [...path, key], shape: child }],
  )
}
