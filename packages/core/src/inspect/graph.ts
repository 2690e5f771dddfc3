import { unexpected } from '../errors/arguments.js'
import type { ErrorCode } from '../errors/errors.js'
import type { Lifetime } from '../resolvers/lifetime.js'

/** A container's wiring as plain data. It holds no value or instance, and survives JSON. */
export interface Graph {
  nodes: GraphNode[]
  edges: GraphEdge[]
  /** What `validate()` reports, in its order. */
  problems: GraphProblem[]
}

/** A registration, or a key that is asked for and not registered. */
export interface GraphNode {
  /** Unique in this graph, unlike `name`. */
  id: string
  /** The key as text: the string, a symbol's description or a class's name. */
  name: string
  /** A token is a symbol. */
  keyType: 'string' | 'symbol' | 'class'
  kind:
    | 'value'
    | 'function'
    | 'class'
    | 'async'
    | 'input'
    | 'signal'
    | 'alias'
    | 'custom'
    | 'list'
    | 'decorator'
    | 'missing'
  /** Null for an alias, a list and a missing key, which have none of their own. */
  lifetime: Lifetime | null
  /** The container that builds or holds it: 0 for the root, 1 for its scope, and so on. */
  depth: number
  /** It may have dependencies that its edges don't show. */
  unchecked: boolean
}

/** Runs from a consumer to what it uses. */
export interface GraphEdge {
  id: string
  from: string
  to: string
  /** `item` leads from a list to an item, and `wraps` from a decorator to what it wraps. */
  kind: 'needs' | 'item' | 'wraps'
  optional: boolean
}

export interface GraphProblem {
  code: ErrorCode
  message: string
  /** The id of the registration at fault. */
  node: string
  /** The ids of the edges that lead from it to the fault, in order. */
  edges: string[]
}

export function expectGraph(caller: string, graph: Graph): void {
  if (![graph?.nodes, graph?.edges, graph?.problems].every(Array.isArray)) {
    throw unexpected(caller, 'the result of graphOf(container)', graph)
  }
}
