import { parse, type ValueNode } from '@humanwhocodes/momoa'
import type { Path, Tree } from '../../config/tree.js'
import { checkNumber, type DataBuilder } from './data.js'
import { Fault, lineAt } from './fault.js'
import { screenJson } from './screen-json.js'

/** JSON with comments and trailing commas. */
export function parseJson(content: string, builder: DataBuilder): unknown {
  const text = screenJson(content)

  function read(node: ValueNode, path: Path): unknown {
    const { line } = node.loc.start
    const source = (): string => text.slice(node.loc.start.offset, node.loc.end.offset)
    if (node.type === 'Number') return checkNumber(node.value, source(), line, path)
    if (node.type === 'String' && source().includes('\n')) {
      throw new Fault('Not valid JSON: a string lacks its closing quote', line)
    }
    if (node.type !== 'Array' && node.type !== 'Object') return 'value' in node ? node.value : null
    if (node.type === 'Array') {
      return node.elements.map((item, index) => read(item.value, [...path, String(index)]))
    }
    const tree: Tree = {}
    for (const { name, value } of node.members) {
      const at = [...path, String(read(name as ValueNode, path))]
      builder.set(tree, at, name.loc.start.line, read(value, at))
    }
    return tree
  }
  return read(parseTree(text), [])
}

function parseTree(text: string): ValueNode {
  try {
    return parse(text, { mode: 'jsonc', allowTrailingCommas: true }).body
  } catch (error) {
    if (text.trim() === '') throw new Fault('The file is empty')
    const { message, line, column, offset } = error as Error &
      Record<'line' | 'column' | 'offset', number>
    if (message.includes('end of input') || /^[,[{]\s*$/.test(text.slice(offset))) {
      const reason = 'Not valid JSON: it ends too soon. Look for a missing quote or bracket'
      throw new Fault(reason, lineAt(text, text.trimEnd().length))
    }
    throw new Fault(`Not valid JSON at column ${column}: ${adviceFor(text.charAt(offset))}`, line)
  }
}

function adviceFor(character: string): string {
  if (character === '\\') return 'write a backslash twice, or use / in a path'
  if (/['‘’“”„]/.test(character)) return 'use straight double quotes'
  if (/[^\S\n\t ]|\p{Cf}/u.test(character))
    return 'remove the invisible character, such as a no-break space'
  if (character === '`') return 'remove the Markdown fence'
  if (character === '#') return 'a comment starts with //'
  if (/\p{L}/u.test(character))
    return 'put text in double quotes, and write true, false and null in lower case'
  return 'look for a missing or extra comma, colon, quote or bracket, or a badly written number'
}
