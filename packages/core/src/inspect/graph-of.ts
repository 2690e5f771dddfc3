import { expectContainer } from '../container/container.js'
import { nameOf } from '../errors/wiring.js'
import type { Scope } from '../scope.js'
import type { AnyContainer, Key } from '../types/index.js'
import { type Arc, isUnchecked, type Vertex, verticesOf } from '../validation/graph.js'
import { faultsIn } from '../validation/validate.js'
import type { Graph, GraphEdge, GraphNode } from './graph.js'

/** Reads the wiring of a container or scope, sound or not, and builds nothing. */
export function graphOf(container: AnyContainer): Graph {
  const vertices = verticesOf(expectContainer('graphOf', container).host)

  const nodes = new Map<Vertex | Key, GraphNode>()
  const idOf = (subject: Vertex | Key): string => {
    const node = nodes.get(subject) ?? { id: `n${nodes.size}`, ...describe(subject) }
    nodes.set(subject, node)
    return node.id
  }
  for (const vertex of vertices) idOf(vertex)

  const edges = new Map<Arc, GraphEdge>()
  for (const vertex of vertices) {
    for (const [position, arc] of vertex.arcs.entries()) {
      edges.set(arc, {
        id: `e${edges.size}`,
        from: idOf(vertex),
        to: idOf(arc.to ?? arc.key),
        kind: edgeKind(vertex, position),
        optional: arc.optional,
      })
    }
  }

  const problems = faultsIn(vertices).map(({ error, vertex, arcs }) => ({
    code: error.code,
    message: error.message,
    node: idOf(vertex),
    edges: arcs.map((arc) => (edges.get(arc) as GraphEdge).id),
  }))
  return { nodes: [...nodes.values()], edges: [...edges.values()], problems }
}

function describe(subject: Vertex | Key): Omit<GraphNode, 'id'> {
  if (typeof subject !== 'object') {
    return { ...describeKey(subject), kind: 'missing', lifetime: null, depth: 0, unchecked: false }
  }
  const { key, definition, isValue, hides, owner } = subject.registration
  // A value that a scope supplies for an input is still that input.
  const supplied = isValue && owner.parent && hides?.definition.kind === 'input'
  const { kind, lifetime } = supplied ? hides.definition : definition
  return {
    ...describeKey(key),
    kind,
    lifetime: kind === 'alias' || kind === 'list' ? null : lifetime,
    depth: depthOf(subject.scope),
    unchecked: isUnchecked(subject),
  }
}

function describeKey(key: Key): Pick<GraphNode, 'name' | 'keyType'> {
  const keyType = typeof key === 'string' ? 'string' : typeof key === 'symbol' ? 'symbol' : 'class'
  return { name: nameOf(key), keyType }
}

function depthOf(scope: Scope): number {
  let depth = 0
  for (let above = scope.parent; above; above = above.parent) depth++
  return depth
}

/** A vertex's arcs begin with its parts. */
function edgeKind({ registration }: Vertex, position: number): GraphEdge['kind'] {
  if (position >= (registration.parts?.length ?? 0)) return 'needs'
  return registration.definition.kind === 'list' ? 'item' : 'wraps'
}
