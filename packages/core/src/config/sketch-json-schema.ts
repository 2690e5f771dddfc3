import { isTree, type Tree } from './tree.js'

/** The members of a Valibot, Zod 3 or Zod Mini schema that tell its keys. */
interface Node {
  type?: unknown
  entries?: Record<string, Node>
  wrapped?: Node
  pipe?: Node[]
  options?: unknown[]
  rest?: Node
  value?: Node
  literal?: unknown
  default?: unknown
  description?: unknown
  shape?: Record<string, Node>
  def?: Definition
  _def?: Definition
}

interface Definition {
  type?: unknown
  typeName?: string
  innerType?: Node
  schema?: Node
  in?: Node
  valueType?: Node
  catchall?: Node
  unknownKeys?: string
  defaultValue?: unknown
}

const MAY_BE_LEFT_OUT = ['optional', 'exact_optional', 'nullish', 'default', 'prefault', 'catch']

/** JSON Schema for the libraries that offer none, as far as keys go. Anything else gives `{}`. */
export function sketchJsonSchema(node: Node): Tree {
  const definition = node._def ?? node.def ?? {}
  const inner = node.wrapped ?? definition.innerType ?? definition.schema ?? definition.in
  const actions = Array.isArray(node.pipe) ? node.pipe : []
  const sketch = inner ? sketchJsonSchema(inner) : sketchType(node, definition)
  const fallback = node.wrapped ? node.default : definition.defaultValue
  return {
    ...sketch,
    description:
      [node, ...actions].findLast((part) => part.description)?.description ?? sketch.description,
    default: (typeof fallback === 'function' ? fallback() : fallback) ?? sketch.default,
  }
}

function kindOf(node: Node): string {
  const definition = node._def ?? node.def
  return String(
    definition?.typeName?.slice('Zod'.length).toLowerCase() ?? definition?.type ?? node.type,
  )
}

function sketchType(node: Node, definition: Definition): Tree {
  const kind = kindOf(node)
  const options = node.options ?? []
  if (['string', 'number', 'boolean', 'array'].includes(kind)) return { type: kind }
  if (kind === 'picklist' || kind === 'enum') return { enum: options }
  if (kind === 'literal') return { const: node.literal ?? node.value }
  if (/^(union|variant|intersect|discriminatedunion)$/.test(kind)) {
    return { anyOf: (options as Node[]).map(sketchJsonSchema) }
  }
  if (kind === 'record') {
    return {
      type: 'object',
      additionalProperties: sketchJsonSchema(definition.valueType ?? node.value ?? {}),
    }
  }
  const keys = node.entries ?? node.shape
  if (!kind.includes('object') || !isTree(keys)) return {}
  const entries = Object.entries(keys)
  const rest = node.rest ?? definition.catchall
  const loose = kind === 'loose_object' || definition.unknownKeys === 'passthrough'
  return {
    type: 'object',
    properties: Object.fromEntries(entries.map(([key, child]) => [key, sketchJsonSchema(child)])),
    required: entries
      .filter(([, child]) => !MAY_BE_LEFT_OUT.includes(kindOf(child)))
      .map(([key]) => key),
    additionalProperties: loose || (rest && kindOf(rest) !== 'never' && sketchJsonSchema(rest)),
  }
}
