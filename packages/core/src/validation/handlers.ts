// The wiring of handlers, which are under no key, and of what they depend on.
import type { ScopewireError } from '../errors/errors.js'
import { find, visibleFrom } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import { asValue } from '../resolvers/factories.js'
import type { Definition } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { isUnchecked, type Vertex, verticesOf } from './graph.js'
import { faultsIn } from './validate.js'

export interface Inspection {
  /** A fault in a service that several handlers use goes to the first of them. */
  readonly faults: ScopewireError[]
  readonly unchecked: boolean
  /** What makes its instance: for an alias, what that leads to. */
  readonly builtBy: Definition
}

/** Gives one result for each handler, in order. */
export function inspect(container: Scope, handlers: readonly Registration[]): Inspection[] {
  const vertices = verticesOf(container, handlers)
  const firstUser = new Map<Vertex, Inspection>()
  const inspections = vertices.slice(0, handlers.length).map((root) => {
    const builtBy = behindAliases(root.registration, container)
    const inspection = { faults: [], unchecked: isUnchecked(root), builtBy }
    const queue = [root]
    for (const vertex of queue) {
      if (firstUser.has(vertex)) continue
      firstUser.set(vertex, inspection)
      for (const { to } of vertex.arcs) if (to) queue.push(to)
    }
    return inspection
  })
  for (const { vertex, error } of faultsIn(vertices, [...visibleFrom(container).keys()])) {
    firstUser.get(vertex)?.faults.push(error)
  }
  return inspections
}

function behindAliases(handler: Registration, container: Scope): Definition {
  const chain = new Set([handler])
  let last = handler
  for (last of chain) {
    const { kind, target } = last.definition
    const next = kind === 'alias' && find(container, target as Key)
    if (next) chain.add(next)
  }
  return last.isValue ? asValue(last.value) : last.definition
}
