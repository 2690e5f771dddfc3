// Every library is asked in JSON Schema, with two words added: `coerces` and `preprocesses`.
import { isTree, type Tree, typeOf, valueAt } from '../tree.js'
import { OPAQUE, type Shape } from './shape.js'
import { describeValibot } from './valibot.js'
import { describeZod } from './zod.js'

interface Standard {
  vendor?: string
  jsonSchema?: { input(options: object): Tree }
}

export function shapeOf(schema: object): Shape {
  try {
    const root = describe(schema)
    return readShape([root], root, new Set(), false)
  } catch {
    // A schema that can't describe itself can still check values.
    return OPAQUE
  }
}

function describe(schema: { '~standard'?: Standard }): Tree {
  // Zod's own JSON Schema doesn't show what it coerces or preprocesses.
  if ('_zod' in schema || '_def' in schema) return describeZod(schema as object)
  if ('~run' in schema) return describeValibot(schema)
  const { vendor, jsonSchema } = schema['~standard'] ?? {}
  // Without these, one Date or custom check makes a library refuse the whole schema.
  const libraryOptions = { unrepresentable: 'any', errorMode: 'ignore' }
  const root = jsonSchema?.input({ target: 'draft-2020-12', libraryOptions })
  return { ...root, preprocesses: vendor !== 'arktype' }
}

/** Joins all the nodes that describe one key. `above` cuts a schema that refers to itself. */
function readShape(
  nodes: unknown[],
  root: unknown,
  above: ReadonlySet<unknown>,
  isPreprocessed: boolean,
): Shape {
  const seen = new Set(above)
  const parts = nodes.flatMap((node) => partsOf(node, root, seen))
  const preprocesses = isPreprocessed || parts.some((part) => part.preprocesses)
  const join = (children: unknown[]): Shape => readShape(children, root, seen, preprocesses)
  const joinAny = (children: unknown[]) => (children.length > 0 ? join(children) : undefined)

  const branches = parts.filter((part) => !part.$ref && alternativesOf(part).length === 0)
  const known = branches.every((part) => typesOf(part).length > 0) ? branches : []
  const objects = parts.filter((part) => part.type === 'object' || isTree(part.properties))
  const isUnion = parts.some((part) => part.anyOf || part.oneOf)
  const keys = unique(objects.flatMap((part) => Object.keys(part.properties ?? {})))
  const property = (key: string): Shape => ({
    ...join(objects.flatMap((part) => valueAt(part.properties, [key]) ?? [])),
    required: objects[isUnion ? 'every' : 'some']((part) => listOf(part.required).includes(key)),
  })
  const lists = parts.filter((part) => typesOf(part).includes('array'))
  const itemsAt = (index: number): unknown[] =>
    lists.flatMap((part) => listOf(part.prefixItems)[index] ?? (part.items || []))
  const length = Math.max(0, ...lists.map((part) => listOf(part.prefixItems).length))

  return {
    types: unique(known.flatMap(typesOf)),
    choices: unique(known.flatMap(choicesOf)),
    openTypes: known.filter((part) => choicesOf(part).length === 0).flatMap(typesOf),
    coerces: known.filter((part) => part.coerces).flatMap(typesOf),
    preprocesses,
    required: false,
    description: parts.map((part) => part.description).find((text) => typeof text === 'string'),
    default: parts.find((part) => part.default !== undefined)?.default,
    keys: new Map(keys.map((key) => [key, property(key)])),
    otherKeys: joinAny(objects.flatMap(otherKeysOf)),
    firstItems: Array.from({ length }, (_, index) => join(itemsAt(index))),
    otherItems: joinAny(itemsAt(length)),
  }
}

function partsOf(node: unknown, root: unknown, seen: Set<unknown>): Tree[] {
  if (!isTree(node)) return [{}]
  const { $ref } = node
  if (typeof $ref !== 'string') {
    return [node, ...alternativesOf(node).flatMap((part) => partsOf(part, root, seen))]
  }
  const target = valueAt(root, $ref.split('/').slice(1))
  if (seen.has(target)) return [node, {}]
  seen.add(target)
  return [node, ...partsOf(target, root, seen)]
}

const unique = <Item>(items: Item[]): Item[] => [...new Set(items)]

const listOf = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat())

const alternativesOf = (part: Tree): unknown[] =>
  [part.anyOf, part.oneOf, part.allOf].flatMap(listOf)

const choicesOf = (part: Tree): unknown[] => listOf('const' in part ? [part.const] : part.enum)

function typesOf(part: Tree): string[] {
  return part.type ? listOf(part.type).map(String) : choicesOf(part).map(typeOf)
}

function otherKeysOf({ properties, additionalProperties, patternProperties }: Tree): unknown[] {
  const patterns = Object.values(patternProperties ?? {})
  if (additionalProperties) return [additionalProperties, ...patterns]
  // An object that lists no keys at all takes any.
  return properties || additionalProperties === false || patterns.length > 0 ? patterns : [{}]
}
