import { expectOptions, invalid, unexpected } from '../errors/arguments.js'
import { nearNames } from '../errors/near-names.js'
import { nameOf, quote } from '../errors/wiring.js'
import type { Key } from '../types/index.js'
import { expectGraph, type Graph, type GraphEdge, type GraphNode } from './graph.js'

type Keys = Key | readonly Key[] | undefined

/** Text also names a symbol or a class, and `*` in it stands for any characters. */
export interface PartOptions {
  /** Keeps these keys and what they need. */
  dependenciesOf?: Keys
  /** Keeps these keys and what needs them. */
  dependentsOf?: Keys
  /** How many steps to follow from those keys. All if left out. */
  depth?: number | undefined
  /** Leaves out these keys, and follows no path through them. */
  hide?: Keys
}

/** A smaller graph. Its nodes and edges keep their ids. */
export function partOf(graph: Graph, options: PartOptions): Graph {
  expectGraph('partOf', graph)
  expectOptions('partOf', options, ['dependenciesOf', 'dependentsOf', 'depth', 'hide'])
  const { depth = Infinity } = options
  if (depth !== Infinity && !(Number.isInteger(depth) && depth >= 0)) {
    throw invalid('partOf: "depth" must be a whole number, 0 or more.')
  }
  const consumers = idsOf(graph, options.dependenciesOf)
  const dependencies = idsOf(graph, options.dependentsOf)
  const starts = new Set([...consumers, ...dependencies])
  if (starts.size === 0 && depth !== Infinity) {
    throw invalid('partOf: "depth" counts from "dependenciesOf" or "dependentsOf". Give one.')
  }

  const hidden = new Set(idsOf(graph, options.hide).filter((id) => !starts.has(id)))
  const visible = graph.edges.filter(({ from, to }) => !hidden.has(from) && !hidden.has(to))
  const reversed = visible.map((edge) => ({ ...edge, from: edge.to, to: edge.from }))
  const kept = new Set([
    ...reach(consumers, visible, depth),
    ...reach(dependencies, reversed, depth),
  ])
  // A list keeps all its items, or they would be drawn with the wrong numbers.
  for (const { kind, from, to } of visible) if (kind === 'item' && kept.has(from)) kept.add(to)
  const isKept = (id: string): boolean => (starts.size > 0 ? kept.has(id) : !hidden.has(id))

  const edges = visible.filter(({ from, to }) => isKept(from) && isKept(to))
  const edgeIds = new Set(edges.map(({ id }) => id))
  const problems = graph.problems
    .map((problem) => ({ ...problem, edges: problem.edges.filter((id) => edgeIds.has(id)) }))
    .filter((problem) => isKept(problem.node) || problem.edges.length > 0)
  return { nodes: graph.nodes.filter(({ id }) => isKept(id)), edges, problems }
}

/** Breadth first. A list's items and what a decorator wraps are the same key, so they cost no step. */
function reach(starts: string[], edges: GraphEdge[], depth: number): Set<string> {
  const outgoing = new Map<string, GraphEdge[]>()
  for (const edge of edges) {
    if (!outgoing.has(edge.from)) outgoing.set(edge.from, [])
    outgoing.get(edge.from)?.push(edge)
  }
  const reached = new Set<string>()
  let level = new Set(starts)
  for (let steps = 0; steps <= depth && level.size > 0; steps++) {
    const next = new Set<string>()
    for (const id of level) {
      if (reached.has(id)) continue
      reached.add(id)
      for (const { kind, to } of outgoing.get(id) ?? []) (kind === 'needs' ? next : level).add(to)
    }
    level = next
  }
  return reached
}

function idsOf({ nodes }: Graph, keys: Keys = []): string[] {
  return [keys].flat().flatMap((key) => {
    const found = nodesOf(nodes, key)
    if (found.length > 0) return found.map(({ id }) => id)
    const near = nearNames(nameOf(key), new Set(nodes.map(({ name }) => name)))
    const advice = near.length > 0 ? ` Did you mean ${near.map(quote).join(' or ')}?` : ''
    throw invalid(`The graph has no key ${quote(key)}.${advice}`)
  })
}

function nodesOf(nodes: GraphNode[], key: Key): GraphNode[] {
  if (!['string', 'symbol', 'function'].includes(typeof key)) {
    throw unexpected('partOf', 'a key or a list of keys', key)
  }
  const named = nodes.filter(({ name }) => name === nameOf(key))
  const keyType = typeof key === 'function' ? 'class' : typeof key
  const exact = named.filter((node) => node.keyType === keyType)
  if (exact.length > 0 || typeof key !== 'string') return exact
  return named.length > 0 ? named : nodes.filter(({ name }) => matches(name, key))
}

function matches(name: string, pattern: string): boolean {
  const [first = '', ...parts] = pattern.split('*')
  const last = parts.pop()
  if (last === undefined || !name.startsWith(first)) return false
  let end = first.length
  for (const part of parts) {
    const index = name.indexOf(part, end)
    if (index < 0) return false
    end = index + part.length
  }
  return name.slice(end).endsWith(last)
}
