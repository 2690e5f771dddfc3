import type { Tree } from '../tree.js'
import { describeObject, describeRecord, NOTHING, orNull, withDefault } from './describing.js'

/** The members of a Valibot schema that tell what it takes. */
interface Node extends Record<'wrapped' | 'item' | 'key' | 'value', Node> {
  type: string
  pipe?: { description?: string }[]
  entries: Record<string, Node>
  items: Node[]
  rest?: Node
  options: Node[]
  literal?: unknown
  default?: unknown
  fallback?: unknown
  getter(input: unknown): Node
}

export function describeValibot(schema: object, above: readonly unknown[] = []): Tree {
  const node = schema as Node
  // A lazy schema may be made anew at each level, so it is known by its source.
  const identity = node.type === 'lazy' ? String(node.getter) : node
  if (above.includes(identity)) return {}
  const described = describeKind(node, (child) => describeValibot(child, [...above, identity]))
  const { description } = node.pipe?.findLast((action) => action.description) ?? described
  return {
    ...('fallback' in node ? withDefault(described, node.fallback) : described),
    description,
  }
}

function describeKind(node: Node, describe: (child: Node) => Tree): Tree {
  const { type, rest } = node
  switch (type) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'bigint':
    case 'date':
      return { type }
    case 'null':
    case 'undefined':
      return NOTHING
    case 'literal':
      return { enum: [node.literal] }
    case 'picklist':
    case 'enum':
      return { enum: node.options }
    case 'optional':
    case 'exact_optional':
    case 'nullish':
      return withDefault(describe(node.wrapped), node.default)
    case 'nullable':
      return { ...orNull(describe(node.wrapped)), default: withDefault({}, node.default).default }
    case 'lazy':
      // One that looks at the value can't be asked ahead.
      return node.getter.length === 0 ? describe(node.getter(undefined)) : {}
    case 'union':
    case 'variant':
      return { anyOf: node.options.map(describe) }
    case 'intersect':
      return { allOf: node.options.map(describe) }
    case 'array':
      return { type: 'array', items: describe(node.item) }
    case 'record':
      return describeRecord(describe(node.key), describe(node.value))
  }
  if (node.wrapped) return { ...describe(node.wrapped), optional: false }
  const others = rest ? rest.type !== 'never' && describe(rest) : type.startsWith('loose') && {}
  if (type.includes('object')) return describeObject(node.entries, describe, others)
  if (!type.includes('tuple')) return {}
  return { type: 'array', prefixItems: node.items.map(describe), items: others }
}
