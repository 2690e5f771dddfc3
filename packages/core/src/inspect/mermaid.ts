import { type Arrow, type Box, COLOURS, drawingOf, TEXT_COLOUR } from './drawing.js'
import type { Graph } from './graph.js'

const BRACKETS = { box: ['[', ']'], input: ['[/', '/]'], async: ['([', '])'] }

// Mermaid looks for line breaks, formulas, icons and its own placeholders after it has decoded
// entities. An invisible character breaks them up.
const READ_AFTER_DECODING = /\\(?=[nN])|\$(?=\$)|:(?=fa-)|ﬂ(?=°)|¶(?=ß)/g
const WORD_JOINER = '\u2060'

// Mermaid's own defaults for `maxEdges` and `maxTextSize`.
const MAX_EDGES = 500
const MAX_CHARACTERS = 50_000

/** Writes a graph as a Mermaid flowchart. One that Mermaid would refuse says so in a comment. */
export function toMermaid(graph: Graph): string {
  const { text, warning } = flowchartOf(graph)
  return warning ? text.replace('\n', `\n  %% ${warning} Draw a part, or use DOT.\n`) : text
}

export function mermaidWarning(graph: Graph): string | undefined {
  return flowchartOf(graph).warning
}

function flowchartOf(graph: Graph): { text: string; warning?: string } {
  const { boxes, arrows } = drawingOf('toMermaid', graph)
  const statements = [...boxes.map(nodeStatement), ...arrows.map(linkStatement)]

  const addClass = (name: string, style: string, has: (box: Box) => boolean): void => {
    const ids = boxes.filter(has).map((box) => box.id)
    if (ids.length > 0) statements.push(`classDef ${name} ${style}`, `class ${ids} ${name}`)
  }
  for (const [name, { fill, line }] of Object.entries(COLOURS)) {
    const width = name === 'fault' ? ',stroke-width:3px' : ''
    const style = `fill:${fill},stroke:${line},color:${TEXT_COLOUR}${width}`
    addClass(name, style, (box) => box.colour === name)
  }
  addClass('dashed', 'stroke-dasharray:5 4', (box) => box.dashed)

  const faulty = arrows.flatMap((arrow, at) => (arrow.faulty ? [at] : []))
  if (faulty.length > 0) {
    statements.push(`linkStyle ${faulty} stroke:${COLOURS.fault.line},stroke-width:3px`)
  }
  const text = `flowchart LR\n${statements.map((statement) => `  ${statement}\n`).join('')}`
  if (arrows.length <= MAX_EDGES && text.length <= MAX_CHARACTERS) return { text }
  const size = `${arrows.length} edges and ${text.length} characters`
  const limits = `${MAX_EDGES} edges or ${MAX_CHARACTERS} characters`
  return {
    text,
    warning: `This graph is too large for Mermaid: it has ${size}, and by default Mermaid refuses more than ${limits}.`,
  }
}

function nodeStatement({ id, lines, shape }: Box): string {
  const [open, close] = BRACKETS[shape]
  return `${id}${open}"${lines.map(asText).join('<br>')}"${close}`
}

function linkStatement({ from, to, label, dashed }: Arrow): string {
  return `${from} ${dashed ? '-.->' : '-->'}${label ? `|"${asText(label)}"|` : ''} ${to}`
}

/** A label is read as Mermaid, Markdown and HTML in turn, so only what none of them reads stays. */
function asText(text: string): string {
  return text
    .replace(READ_AFTER_DECODING, `$&${WORD_JOINER}`)
    .replace(/[^\p{L}\p{N} ,]|(?<=direction) /gu, (sign) => `#${sign.codePointAt(0)};`)
}
