import { type Arrow, type Box, COLOURS, drawingOf, TEXT_COLOUR } from './drawing.js'
import type { Graph } from './graph.js'

const SHAPES = { box: 'box', input: 'parallelogram', async: 'box' }

/** Writes a graph in Graphviz's DOT language. */
export function toDot(graph: Graph): string {
  const { boxes, arrows } = drawingOf('toDot', graph)
  const statements = [
    'rankdir=LR',
    `node [fontname="Helvetica", fontsize=12, fontcolor="${TEXT_COLOUR}"]`,
    `edge [fontname="Helvetica", fontsize=10, color="${COLOURS.plain.line}"]`,
    ...boxes.map(nodeStatement),
    ...arrows.map(edgeStatement),
  ]
  return `digraph wiring {\n${statements.map((statement) => `  ${statement}\n`).join('')}}\n`
}

function nodeStatement({ id, lines, shape, colour, dashed }: Box): string {
  const { fill, line } = COLOURS[colour]
  const style = `filled${shape === 'async' ? ',rounded' : ''}${dashed ? ',dashed' : ''}`
  const attributes = [
    `label="${lines.map(asText).join('\\n')}"`,
    `shape=${SHAPES[shape]}`,
    `style="${style}"`,
    `fillcolor="${fill}"`,
    `color="${line}"`,
  ]
  if (colour === 'fault') attributes.push('penwidth=3')
  return `${id} [${attributes.join(', ')}]`
}

function edgeStatement({ from, to, label, dashed, faulty }: Arrow): string {
  const attributes: string[] = []
  if (label) attributes.push(`label="${asText(label)}"`)
  if (dashed) attributes.push('style=dashed')
  if (faulty) attributes.push(`color="${COLOURS.fault.line}"`, 'penwidth=3')
  return `${from} -> ${to}${attributes.length > 0 ? ` [${attributes.join(', ')}]` : ''}`
}

/** Graphviz reads both backslash escapes and HTML entities in a quoted label. */
function asText(text: string): string {
  return text.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')
}
