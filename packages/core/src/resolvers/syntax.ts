// Source text as a tree of tokens and brackets: enough to find a function's parts without a parser.
import jsTokens from 'js-tokens'

/** A bracketed run of tokens, the brackets included. */
export type Group = Tree[] & { startsLine?: boolean }
export type Tree = string | Group

export function parse(source: string): Group {
  const open: Group[] = []
  let group: Group = []
  let startsLine = false
  for (const { type, value } of jsTokens(source)) {
    if (type === 'WhiteSpace') continue
    if (type === 'LineTerminatorSequence' || type.endsWith('Comment')) {
      startsLine = true
      continue
    }
    const punctuator = type === 'Punctuator'
    if (type === 'TemplateHead' || (punctuator && '([{'.includes(value))) {
      const inner: Group = []
      if (startsLine) inner.startsLine = true
      group.push(inner)
      open.push(group)
      group = inner
    }
    group.push(value)
    startsLine = false
    if (type === 'TemplateTail' || (punctuator && ')]}'.includes(value))) {
      group = open.pop() ?? group
    }
  }
  return open[0] ?? group
}

export function isGroup(item: Tree | undefined, bracket: string): item is Group {
  return Array.isArray(item) && item[0] === bracket
}

export const isDot = (item: Tree | undefined): boolean => item === '.' || item === '?.'

export const tokensOf = (items: Tree[]): string[] => (items as string[]).flat(Infinity)

export const textOf = (items: Tree[]): string => tokensOf(items).join(' ')

export function splitAtCommas(group: Group): Tree[][] {
  const entries: Tree[][] = [[]]
  for (const item of group.slice(1, -1)) {
    if (item === ',') entries.push([])
    else entries.at(-1)?.push(item)
  }
  return entries.filter((entry) => entry.length > 0)
}

const BEFORE_A_BLOCK: unknown[] = ['if', 'for', 'await', 'while', 'switch', 'catch', 'with']

/** Braces that start a line don't count, since they may be a block after a call. */
export function isFunctionBody(items: Tree[], at: number): boolean {
  const item = items[at]
  return (
    isGroup(item, '{') &&
    !item.startsLine &&
    isGroup(items[at - 1], '(') &&
    !BEFORE_A_BLOCK.includes(items[at - 2])
  )
}

/** Visits each word but property names, and those of functions with a `this` of their own. */
export function visitOwnWords(
  items: Tree[],
  visit: (word: string, at: number, items: Tree[]) => void,
): void {
  items.forEach((item, at) => {
    if (typeof item !== 'string') {
      if (!isFunctionBody(items, at)) visitOwnWords(item, visit)
      return
    }
    const before = items[at - 1]
    const isKey = items[at + 1] === ':' && (before === '{' || before === ',')
    if (!isKey && !isDot(before)) visit(item, at, items)
  })
}

/** The two items after each `return` that is not an inner function's. */
export function returnsOf(items: Tree[]): Tree[][] {
  return items.flatMap((item, at) => {
    const before = items[at - 1]
    if (item === 'return' && !isDot(before)) return [items.slice(at + 1, at + 3)]
    const isOwnBlock = isGroup(item, '{') && before !== '=>' && !isFunctionBody(items, at)
    return isOwnBlock ? returnsOf(item) : []
  })
}

const ESCAPE = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|\r\n?|[\n\u2028\u2029]|(.))/g

/** The property that a name, a string or a number stands for. */
export function decodeKey(token: string): string {
  if (/^[a-z_$][\w$]*$/i.test(token)) return token
  if (/^[\d.]/.test(token)) return String(Number(token.replace(/_|n$/g, '')))
  return token.replace(/^['"]|['"]$/g, '').replace(ESCAPE, (_all, point, unit, byte, char = '') => {
    const hex = point ?? unit ?? byte
    if (hex) return String.fromCodePoint(Number.parseInt(hex, 16))
    return char && ('\0\b\t\n\v\f\r'['0btnvfr'.indexOf(char)] ?? char)
  })
}
