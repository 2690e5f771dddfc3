import { emptyShape, type Shape, typeOf } from './shape.js'
import { sketchJsonSchema } from './sketch-json-schema.js'
import { isTree, type Tree, valueAt } from './tree.js'

interface WithJsonSchema {
  '~standard'?: { jsonSchema?: { input(options: object): unknown } }
}

export function shapeOf(schema: object): Shape {
  const root = standardJsonSchema(schema) ?? sketchJsonSchema(schema)
  return readShape([root], root, new Set())
}

function standardJsonSchema(schema: WithJsonSchema): unknown {
  // Without these, one Date or custom check makes Zod and Valibot refuse the whole schema.
  const libraryOptions = { unrepresentable: 'any', errorMode: 'ignore' }
  try {
    return schema['~standard']?.jsonSchema?.input({ target: 'draft-2020-12', libraryOptions })
  } catch {
    return undefined
  }
}

/** Joins all the nodes that describe one key. `above` cuts a schema that refers to itself. */
function readShape(nodes: unknown[], root: unknown, above: ReadonlySet<unknown>): Shape {
  const seen = new Set(above)
  const parts = nodes.flatMap((node) => partsOf(node, root, seen))
  const child = (children: unknown[]): Shape => readShape(children, root, seen)
  const branches = parts.filter((part) => !part.$ref && alternativesOf(part).length === 0)
  const opaque = branches.length === 0 || branches.some((part) => typesOf(part).length === 0)

  const shape = emptyShape(opaque)
  shape.description = parts.map((part) => part.description).find((text) => typeof text === 'string')
  shape.default = parts.find((part) => part.default !== undefined)?.default
  if (!opaque) shape.types = [...new Set(branches.flatMap(typesOf))]
  if (branches.every((part) => choicesOf(part).length > 0 || part.type === 'null')) {
    shape.choices = [...new Set(branches.flatMap(choicesOf))]
  }

  const objects = parts.filter((part) => part.type === 'object' || isTree(part.properties))
  for (const key of new Set(objects.flatMap((part) => Object.keys(part.properties ?? {})))) {
    const property = child(objects.flatMap((part) => valueAt(part.properties, [key]) ?? []))
    property.required = objects.every((part) => listOf(part.required).includes(key))
    shape.keys.set(key, property)
  }
  const others = objects.flatMap(otherKeysOf)
  if (others.length > 0) shape.otherKeys = child(others)
  return shape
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
