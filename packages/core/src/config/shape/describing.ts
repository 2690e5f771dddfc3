// What describing Zod and describing Valibot share. `optional` marks a key that may be left out.
import type { Tree } from '../tree.js'

export const NOTHING: Tree = { type: 'null' }

export function describeObject<Node>(
  keys: Record<string, Node>,
  describe: (node: Node) => Tree,
  additionalProperties: Tree | false,
): Tree {
  const entries = Object.entries(keys).map(([key, node]) => [key, describe(node)] as const)
  return {
    type: 'object',
    properties: Object.fromEntries(entries),
    required: entries.filter(([, { optional }]) => !optional).map(([key]) => key),
    additionalProperties,
  }
}

/** Keys from a fixed set are listed, so that variables and flags find their spelling. */
export function describeRecord(key: Tree, value: Tree): Tree {
  const names: unknown[] = Array.isArray(key.enum) ? key.enum : []
  const properties = Object.fromEntries(names.map((name) => [name, value]))
  return { type: 'object', properties, additionalProperties: value }
}

export function withDefault(inner: Tree, fallback: unknown): Tree {
  try {
    const value: unknown = typeof fallback === 'function' ? fallback() : fallback
    return { ...inner, optional: true, default: value === undefined ? inner.default : value }
  } catch {
    // It is made from the failure, so there is none to show.
    return { ...inner, optional: true }
  }
}

export function orNull(inner: Tree): Tree {
  return { anyOf: [inner, NOTHING], optional: inner.optional }
}
