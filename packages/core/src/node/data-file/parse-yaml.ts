import type { ParsedNode, Scalar, YAMLMap } from 'yaml'
import { MAX_DEPTH } from '../../config/limits.js'
import { isTree, type Path, type Tree } from '../../config/tree.js'
import libraries from '../libraries.cjs'
import { checkNumber, type DataBuilder, define } from './data.js'
import { Fault, TOO_DEEP } from './fault.js'
import { parseYamlTree } from './yaml-syntax.js'

const MAX_ALIASED_VALUES = 100_000
const MAX_ALIASED_CHARACTERS = 5 * 1024 * 1024
const INVISIBLE_EDGE = /^[\s\p{Cf}]|[\s\u200B\u2060]$/u
const CURLY_QUOTED = /^[“”„‘’].*[“”‘’]$/s

/** YAML 1.2 with `<<` merges. Gives `undefined` for a file of comments. */
export function parseYaml(text: string, builder: DataBuilder): unknown {
  const { isAlias, isScalar, isSeq, LineCounter } = libraries.yaml()
  const root = parseYamlTree(text)
  const lines = new LineCounter()
  for (const { index } of text.matchAll(/^|(?<=\n)/g)) lines.addNewLine(index)
  const lineOf = (node: ParsedNode): number => lines.linePos(node.range[0]).line
  const anchors = new Map<string, { value: unknown }>()
  let aliasedValues = 0
  let aliasedCharacters = 0

  function read(node: ParsedNode | null, path: Path): unknown {
    if (!node) return null
    const line = lineOf(node)
    if (isAlias(node)) {
      const anchor = anchors.get(node.source)
      if (anchor) return expand(anchor.value, path.length, line)
      throw new Fault(
        'An alias to no finished anchor. A value that starts with * needs quotes',
        line,
      )
    }
    if (!isScalar(node) && path.length >= MAX_DEPTH) throw new Fault(TOO_DEEP, line)
    if (node.anchor) anchors.delete(node.anchor)
    let value: unknown
    if (isScalar(node)) value = readScalar(node, line, path)
    else if (isSeq(node))
      value = node.items.map((item, index) => read(item, [...path, String(index)]))
    else value = readMap(node, path)
    if (node.anchor) anchors.set(node.anchor, { value })
    return value
  }

  function readMap(node: YAMLMap.Parsed, path: Path): Tree {
    const tree: Tree = {}
    for (const { key, value } of node.items) {
      const line = lineOf(key ?? node)
      if (!isScalar(key))
        throw new Fault('A key must be text. Put a value with {{ }} in quotes', line)
      checkPlainText(key, line, path)
      if (key.type === 'PLAIN' && key.source === '<<') {
        mergeInto(tree, read(value, path), line)
        continue
      }
      if (!value)
        throw new Fault('A key needs a colon, a space and a value after it', line, path.join('.'))
      const at = [...path, key.source]
      builder.set(tree, at, line, read(value, at))
    }
    return tree
  }

  /** Copies, and so counts, what an alias stands for. */
  function expand(value: unknown, depth: number, line: number): unknown {
    if (++aliasedValues > MAX_ALIASED_VALUES) {
      throw new Fault('Aliases expand to more than 100,000 values', line)
    }
    const texts = isTree(value) ? Object.keys(value) : [value]
    for (const text of texts) if (typeof text === 'string') aliasedCharacters += text.length
    if (aliasedCharacters > MAX_ALIASED_CHARACTERS) {
      throw new Fault('Aliases expand to more than the limit of 5 MB of text', line)
    }
    if (!Array.isArray(value) && !isTree(value)) return value
    if (depth >= MAX_DEPTH) throw new Fault(TOO_DEEP, line)
    const copy = (item: unknown): unknown => expand(item, depth + 1, line)
    if (Array.isArray(value)) return value.map(copy)
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]))
  }

  return root ? read(root, []) : undefined
}

function mergeInto(tree: Tree, sources: unknown, line: number): void {
  for (const source of [sources].flat()) {
    if (!isTree(source)) throw new Fault('<< takes a mapping, or a list of mappings', line)
    for (const key of Object.keys(source)) {
      if (!Object.hasOwn(tree, key)) define(tree, key, source[key])
    }
  }
}

function readScalar(node: Scalar.Parsed, line: number, path: Path): unknown {
  checkPlainText(node, line, path)
  if (node.anchor && node.type === 'PLAIN' && node.source === '') {
    throw new Fault(
      'An anchor with no value. A value that starts with & needs quotes',
      line,
      path.join('.'),
    )
  }
  return typeof node.value === 'number'
    ? checkNumber(node.value, node.source, line, path)
    : node.value
}

/** Pasted from a web page or a word processor, these look like syntax but would be read as text. */
function checkPlainText({ type, source }: Scalar.Parsed, line: number, path: Path): void {
  if (type !== 'PLAIN') return
  if (INVISIBLE_EDGE.test(source)) {
    const reason =
      'Has an invisible character, such as a no-break space. Retype the spaces on this line'
    throw new Fault(reason, line, path.join('.'))
  }
  if (CURLY_QUOTED.test(source))
    throw new Fault('Has curly quotes. Use straight ones', line, path.join('.'))
}
