import type { Tree } from '../tree.js'
import { describeObject, describeRecord, NOTHING, orNull, withDefault } from './describing.js'

/** The members of a Zod 3, Zod 4 or Zod Mini schema that tell what it takes. */
interface Node {
  _def?: Definition
  _zod?: { def: Definition; values?: Set<unknown> }
  description?: string
  isInt?: boolean
}

type Child = 'innerType' | 'schema' | 'in' | 'out' | 'left' | 'right' | 'keyType' | 'valueType'

interface Definition extends Record<Child, Node> {
  /** Zod 4's name for the kind. In Zod 3, which has `typeName`, it is what a list or brand holds. */
  type: string | Node
  typeName?: string
  coerce?: boolean
  effect?: { type: string }
  options: Node[]
  shape: Record<string, Node> | (() => Record<string, Node>)
  catchall?: Node
  unknownKeys?: string
  element?: Node
  items: Node[]
  rest?: Node | null
  value?: unknown
  values: Record<string, unknown>
  defaultValue?: unknown
  catchValue?: unknown
  getter(): Node
}

const definitionOf = (node: Node): Definition => (node._zod?.def ?? node._def) as Definition

function kindOf(node: Node): string {
  const { typeName, type } = definitionOf(node)
  return typeName?.slice('Zod'.length).toLowerCase() ?? String(type)
}

export function describeZod(node: Node, above: readonly unknown[] = []): Tree {
  // A lazy schema may be made anew at each level, so it is known by its source.
  const identity = kindOf(node) === 'lazy' ? String(definitionOf(node).getter) : node
  if (above.includes(identity)) return {}
  const described = describeKind(node, (child) => describeZod(child, [...above, identity]))
  return { ...described, description: node.description ?? described.description }
}

function describeKind(node: Node, describe: (child: Node) => Tree): Tree {
  const definition = definitionOf(node)
  const { innerType, values, catchall, rest } = definition
  const kind = kindOf(node)
  switch (kind) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'bigint':
    case 'date':
      return { type: node.isInt ? 'integer' : kind, coerces: definition.coerce }
    case 'template_literal':
      return { type: 'string' }
    case 'null':
    case 'undefined':
      return NOTHING
    case 'literal':
      return { enum: [...(node._zod?.values ?? [definition.value])] }
    case 'enum':
    case 'nativeenum': {
      // A numeric TypeScript enum also maps each number back to its name.
      const isName = (value: unknown): boolean => typeof values[String(value)] === 'number'
      const listed = Array.isArray(values) ? values : node._zod?.values
      return { enum: [...(listed ?? Object.values(values).filter((value) => !isName(value)))] }
    }
    case 'optional':
    case 'default':
    case 'prefault':
    case 'catch':
      return withDefault(describe(innerType), definition.defaultValue ?? definition.catchValue)
    case 'nonoptional':
      return { ...describe(innerType), optional: false }
    case 'nullable':
      return orNull(describe(innerType))
    case 'readonly':
      return describe(innerType)
    case 'branded':
      return describe(definition.type as Node)
    case 'lazy':
      return describe(definition.getter())
    case 'effects': {
      const inner = describe(definition.schema)
      return definition.effect?.type === 'preprocess' ? { ...inner, preprocesses: true } : inner
    }
    case 'pipe':
    case 'pipeline':
      if (kindOf(definition.in) !== 'transform') return describe(definition.in)
      return { ...describe(definition.out), preprocesses: true }
    case 'union':
    case 'discriminatedunion': {
      const anyOf = [...definition.options.values()].map(describe)
      return { anyOf, optional: anyOf.some((option) => option.optional) }
    }
    case 'intersection':
      return { allOf: [definition.left, definition.right].map(describe) }
    case 'array':
      return { type: 'array', items: describe(definition.element ?? (definition.type as Node)) }
    case 'tuple':
      return {
        type: 'array',
        prefixItems: definition.items.map(describe),
        items: rest && describe(rest),
      }
    case 'record':
      return describeRecord(describe(definition.keyType), describe(definition.valueType))
    case 'object': {
      const { shape, unknownKeys } = definition
      const others = catchall && kindOf(catchall) !== 'never' && describe(catchall)
      const keys = typeof shape === 'function' ? shape() : shape
      return describeObject(keys, describe, others || (unknownKeys === 'passthrough' && {}))
    }
    default:
      return {}
  }
}
