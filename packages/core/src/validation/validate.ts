import type { ScopewireError } from '../errors/errors.js'
import { nearNames } from '../errors/near-names.js'
import {
  captured,
  cycle,
  invalidWiring,
  missingKey,
  nameOf,
  restElement,
} from '../errors/wiring.js'
import { pathOf } from '../resolution/stack.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Key, ValidationReport } from '../types/index.js'
import { type Arc, injects, isUnchecked, type Vertex } from './graph.js'

export interface Fault {
  readonly error: ScopewireError
  /** The vertex that is wrong. */
  readonly vertex: Vertex
  /** The arcs that make it so. */
  readonly arcs: readonly Arc[]
}

/** Looking for near names reads every key, so it is done for the first few missing keys only. */
const MOST_SUGGESTIONS = 20
/** A message shows only the ends of a path, and this many steps cover either. */
const PATH_END = 40

export function validate(vertices: readonly Vertex[]): ValidationReport {
  const problems = faultsIn(vertices).map((fault) => fault.error)
  if (problems.length > 0) throw invalidWiring(problems)
  const unchecked = vertices.filter(isUnchecked).map((vertex) => vertex.registration.key)
  return { unchecked: [...new Set(unchecked)] }
}

/** Near names for a missing key come from `keys`. */
export function faultsIn(
  vertices: readonly Vertex[],
  keys: readonly Key[] = vertices.map(({ registration }) => registration.key),
): Fault[] {
  return [...findMissesAndCycles(vertices, keys), ...findCaptures(vertices)]
}

const pathThrough = (vertices: readonly Vertex[]) => pathOf(vertices.map((v) => v.registration))

/** Depth-first without recursion, since a graph may be deeper than the stack. */
function walk(
  from: Vertex,
  descend: (arc: Arc, trail: readonly Vertex[], arcs: readonly Arc[]) => boolean,
  done?: (vertex: Vertex, trail: readonly Vertex[]) => void,
): void {
  const trail = [from]
  const arcs: Arc[] = []
  const positions = [0]
  for (let vertex = trail.at(-1); vertex; vertex = trail.at(-1)) {
    const position = positions.pop() as number
    const arc = injects(vertex) ? undefined : vertex.arcs[position]
    if (!arc) {
      done?.(vertex, trail)
      trail.pop()
      arcs.pop()
      continue
    }
    positions.push(position + 1)
    if (descend(arc, trail, arcs)) {
      trail.push(arc.to as Vertex)
      arcs.push(arc)
      positions.push(0)
    }
  }
}

function findMissesAndCycles(vertices: readonly Vertex[], keys: readonly Key[]): Fault[] {
  const faults: Fault[] = []
  const names = keys.filter((key) => typeof key === 'string')
  const suggestions = new Map<Key, string[]>()
  const reachedFrom = new Map<Vertex, Vertex | undefined>()
  const FINISHED = -1
  const depths = new Map<Vertex, number>()

  const miss = (trail: readonly Vertex[], key: Key): ScopewireError => {
    if (!suggestions.has(key) && suggestions.size < MOST_SUGGESTIONS) {
      suggestions.set(key, nearNames(nameOf(key), names))
    }
    const near = suggestions.get(key) ?? []
    if (trail.length <= 2 * PATH_END) return missingKey([...pathThrough(trail), key], near)
    // In a long chain whose links all lack a key, writing every path out would take quadratic time.
    const ends = [...trail.slice(0, PATH_END), ...trail.slice(-PATH_END)]
    const get = (): Key[] => {
      const whole: Vertex[] = []
      for (let step = ends.at(-1); step; step = reachedFrom.get(step)) whole.push(step)
      return [...pathThrough(whole.reverse()), key]
    }
    return Object.defineProperty(missingKey([...pathThrough(ends), key], near), 'path', { get })
  }
  const descend = (arc: Arc, trail: readonly Vertex[], arcs: readonly Arc[]): boolean => {
    const { key, optional, to } = arc
    if (!to) {
      if (optional) return false
      faults.push({ error: miss(trail, key), vertex: trail.at(-1) as Vertex, arcs: [arc] })
      return false
    }
    const depth = depths.get(to)
    if (depth === undefined) {
      depths.set(to, trail.length)
      reachedFrom.set(to, trail.at(-1))
    } else if (depth !== FINISHED) {
      const error = cycle(pathThrough([...trail.slice(depth), to]))
      faults.push({ error, vertex: to, arcs: [...arcs.slice(depth), arc] })
    }
    return depth === undefined
  }
  const done = (vertex: Vertex, trail: readonly Vertex[]): void => {
    depths.set(vertex, FINISHED)
    if (dependenciesOf(vertex.registration.definition).rest) {
      faults.push({ error: restElement(pathThrough(trail)), vertex, arcs: [] })
    }
  }

  // Starting from those that nothing depends on gives each path its outermost key.
  for (const vertex of [...vertices.filter((v) => v.dependents.length === 0), ...vertices]) {
    if (depths.has(vertex)) continue
    depths.set(vertex, 0)
    walk(vertex, descend, done)
  }
  return faults
}

function needsScope({ registration }: Vertex): boolean {
  return registration.lifetime === 'SCOPED' || registration.definition.commit !== undefined
}

function findCaptures(vertices: readonly Vertex[]): Fault[] {
  // Walking only through transients that lead to a scope keeps a sound graph linear.
  const leadsToScope = new Set(vertices.filter(needsScope))
  for (const vertex of leadsToScope) {
    for (const dependent of vertex.dependents) {
      if (dependent.registration.lifetime === 'TRANSIENT') leadsToScope.add(dependent)
    }
  }

  const faults: Fault[] = []
  for (const vertex of vertices) {
    if (vertex.registration.lifetime !== 'SINGLETON') continue
    const seen = new Set<Vertex>()
    walk(vertex, (arc, trail, arcs) => {
      const { to } = arc
      if (!to || !leadsToScope.has(to) || seen.has(to)) return false
      seen.add(to)
      if (!needsScope(to)) return true
      const error = captured(pathThrough([...trail, to]), vertex.registration.key)
      faults.push({ error, vertex, arcs: [...arcs, arc] })
      return false
    })
  }
  return faults
}
