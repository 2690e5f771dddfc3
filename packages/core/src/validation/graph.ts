// The dependency graph, read from declarations and signatures without building anything.

import { find, visibleFrom } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'

export interface Vertex {
  readonly registration: Registration
  /** Where its dependencies come from. */
  readonly scope: Scope
  readonly arcs: Arc[]
  readonly dependents: Vertex[]
}

export interface Arc {
  readonly key: Key
  readonly optional: boolean
  /** Undefined if nothing is registered for it. */
  readonly to: Vertex | undefined
}

/** `.inject` may supply any dependency, so none of them can be judged. */
export function injects({ registration }: Vertex): boolean {
  return registration.definition.wiring?.injectors !== undefined
}

export function isUnchecked(vertex: Vertex): boolean {
  return injects(vertex) || dependenciesOf(vertex.registration.definition).opaque
}

/** A transient has a vertex for each container that builds it, as each may wire it differently. */
export function verticesOf(
  container: Scope,
  roots: Iterable<Registration> = visibleFrom(container).values(),
): Vertex[] {
  const vertices: Vertex[] = []
  const known = new Map<Scope, Map<Registration, Vertex>>()
  const vertexOf = (registration: Registration, asker: Scope): Vertex => {
    const { lifetime, owner } = registration
    const scope = lifetime === 'TRANSIENT' ? asker : lifetime === 'SCOPED' ? container : owner
    const inScope = known.get(scope) ?? new Map<Registration, Vertex>()
    let vertex = inScope.get(registration)
    if (!vertex) {
      vertex = { registration, scope, arcs: [], dependents: [] }
      known.set(scope, inScope.set(registration, vertex))
      vertices.push(vertex)
    }
    return vertex
  }

  for (const registration of roots) vertexOf(registration, container)
  // The list grows as this loop finds parts and shadowed registrations.
  for (const vertex of vertices) {
    const { registration, scope } = vertex
    const link = (key: Key, optional: boolean, found: Registration | undefined): void => {
      const to = found && vertexOf(found, scope)
      vertex.arcs.push({ key, optional, to })
      to?.dependents.push(vertex)
    }
    for (const part of registration.parts ?? []) link(part.key, false, part)
    for (const [key, optional] of dependenciesOf(registration.definition).keys) {
      link(key, optional, find(scope, key))
    }
  }
  return vertices
}
