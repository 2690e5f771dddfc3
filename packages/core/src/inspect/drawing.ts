// What a picture shows, whatever its format. Whatever a colour says, a word says too.
import type { ErrorCode } from '../errors/errors.js'
import { expectGraph, type Graph, type GraphEdge, type GraphNode } from './graph.js'
import { printable } from './printable.js'

export const COLOURS = {
  singleton: { fill: '#dbeafe', line: '#1d4ed8' },
  scoped: { fill: '#dcfce7', line: '#15803d' },
  plain: { fill: '#f8fafc', line: '#64748b' },
  fault: { fill: '#fee2e2', line: '#dc2626' },
}
export const TEXT_COLOUR = '#0f172a'

export interface Box {
  id: string
  /** The key, then what it is, then its faults. */
  lines: string[]
  shape: 'box' | 'input' | 'async'
  colour: keyof typeof COLOURS
  dashed: boolean
}

export interface Arrow {
  from: string
  to: string
  label: string
  dashed: boolean
  faulty: boolean
}

type Marks = Map<string, Set<string>>

const LONGEST_NAME = 120

/** Leaves out edges to nodes that aren't there, so filtering `nodes` draws part of a graph. */
export function drawingOf(caller: string, graph: Graph): { boxes: Box[]; arrows: Arrow[] } {
  expectGraph(caller, graph)
  const marks = marksOf(graph)
  // Ids are made anew: a graph may have been edited, and ids are written unescaped.
  const boxes = new Map(
    graph.nodes.map((node, at) => [node.id, boxOf(node, `n${at}`, marks.nodes.get(node.id))]),
  )
  const itemCounts = new Map<string, number>()
  const arrows = graph.edges.flatMap((edge): Arrow[] => {
    const words = [...(edge.optional ? ['optional'] : []), ...(marks.edges.get(edge.id) ?? [])]
    if (edge.kind === 'wraps') words.unshift('wraps')
    if (edge.kind === 'item') {
      itemCounts.set(edge.from, (itemCounts.get(edge.from) ?? 0) + 1)
      words.unshift(`item ${itemCounts.get(edge.from)}`)
    }
    const from = boxes.get(edge.from)?.id
    const to = boxes.get(edge.to)?.id
    const faulty = marks.edges.has(edge.id)
    return from && to ? [{ from, to, label: words.join(', '), dashed: edge.optional, faulty }] : []
  })
  return { boxes: [...boxes.values()], arrows }
}

const EDGE_MARKS: Partial<Record<ErrorCode, string>> = {
  MISSING_KEY: 'missing',
  CYCLE: 'cycle',
  CAPTURED_DEPENDENCY: 'captures',
}

function marksOf({ edges, problems }: Graph): { nodes: Marks; edges: Marks } {
  const marks = { nodes: new Map() as Marks, edges: new Map() as Marks }
  const mark = (on: Marks, id: string, word: string) =>
    on.set(id, (on.get(id) ?? new Set<string>()).add(word))
  const edgesById = new Map<string, GraphEdge>(edges.map((edge) => [edge.id, edge]))

  for (const { code, node, edges: ids } of problems) {
    const word = code.replaceAll('_', ' ')
    if (code !== 'MISSING_KEY') mark(marks.nodes, node, word)
    for (const id of ids) {
      mark(marks.edges, id, EDGE_MARKS[code] ?? word)
      const to = edgesById.get(id)?.to
      if (to && (code === 'MISSING_KEY' || code === 'CYCLE')) mark(marks.nodes, to, word)
    }
  }
  return marks
}

function boxOf(node: GraphNode, id: string, faults: Set<string> | undefined): Box {
  const { kind, lifetime } = node
  const usual = lifetime === 'SINGLETON' ? 'singleton' : lifetime === 'SCOPED' ? 'scoped' : 'plain'
  const lines = [titleOf(node), traitsOf(node).join(', ')]
  if (faults) lines.push([...faults].join(', '))
  return {
    id,
    lines: lines.map(printable),
    shape: kind === 'input' || kind === 'async' ? kind : 'box',
    colour: faults ? 'fault' : usual,
    dashed: node.unchecked || kind === 'missing',
  }
}

function titleOf({ name, keyType }: GraphNode): string {
  const characters = [...name]
  const shown =
    characters.length > LONGEST_NAME ? `${characters.slice(0, LONGEST_NAME).join('')}…` : name
  if (keyType === 'symbol') return `Symbol(${shown})`
  if (keyType === 'class') return `class ${shown}`
  return shown === '' || shown !== shown.trim() ? `"${shown}"` : shown
}

function traitsOf({ kind, lifetime, depth, unchecked }: GraphNode): string[] {
  if (kind === 'missing') return ['not registered']
  const traits: string[] = []
  if (lifetime && kind !== 'value' && kind !== 'input') traits.push(lifetime.toLowerCase())
  if (kind !== 'function' && kind !== 'class') traits.push(kind)
  if (unchecked) traits.push('unchecked')
  if (depth > 0) traits.push(`in scope ${depth}`)
  return traits
}
