// Reads the keys of a destructured parameter from a function's source.
import jsTokens from 'js-tokens'

export interface Pattern {
  /** Each key, and whether it has a default. */
  readonly keys: ReadonlyMap<string, boolean>
  /** The function may read keys that are not listed. */
  readonly opaque: boolean
  readonly rest: boolean
}

/** A token, or a bracketed group whose first item is its opening bracket. */
type Tree = string | Tree[]

const NOTHING: Pattern = { keys: new Map(), opaque: false, rest: false }
const OPAQUE: Pattern = { ...NOTHING, opaque: true }
const cache = [new WeakMap<object, Pattern>(), new WeakMap<object, Pattern>()] as const

export function readPattern(fn: object, position: 0 | 1): Pattern {
  let pattern = cache[position].get(fn)
  if (!pattern) {
    pattern = readFunction(fn, position)
    cache[position].set(fn, pattern)
  }
  return pattern
}

function readFunction(fn: object, position: 0 | 1): Pattern {
  const source = Function.prototype.toString.call(fn)
  if (/\{\s*\[native code\]\s*\}\s*$/.test(source)) return OPAQUE
  const tree = parse(source)
  const isClass = tree[0] === 'class' && !isGroup(tree[1], '(')
  const items = isClass ? (tree.at(-1) as Tree[]) : tree
  const at = items.findIndex(
    isClass ? isConstructorParameters : (item) => item === '=>' || isGroup(item, '('),
  )
  const inherited = (): Pattern => {
    const base = Object.getPrototypeOf(fn)
    return base === Function.prototype ? NOTHING : readPattern(base, position)
  }
  if (at < 0) return inherited()
  if (items[at] === '=>') return position === 0 ? OPAQUE : NOTHING

  const parameters = splitAtCommas(items[at] as Tree[])
  const first = parameters[position]?.[0]
  if (isGroup(first, '{')) return readKeys(first)
  const rest = parameters.find((parameter) => parameter[0] === '...')?.[1]
  if (first && first !== '...') return OPAQUE

  const body = (items.slice(at + 1, isClass ? at + 2 : undefined) as unknown[]).flat(Infinity)
  // Compilers write this constructor for a subclass that has only fields.
  if (isClass && ` ${body.join(' ')} `.includes(` super ( ... ${rest ?? 'arguments'} ) `)) {
    return inherited()
  }
  return rest || body.includes('arguments') ? OPAQUE : NOTHING
}

function readKeys(group: Tree[]): Pattern {
  const pattern = { keys: new Map<string, boolean>(), opaque: false, rest: false }
  for (const entry of splitAtCommas(group)) {
    const [first] = entry
    if (first === '...') pattern.rest = true
    else if (typeof first !== 'string') pattern.opaque = true
    else {
      const key = decodeKey(first)
      pattern.keys.set(key, entry.includes('=') && pattern.keys.get(key) !== false)
    }
  }
  return pattern
}

function parse(source: string): Tree[] {
  const open: Tree[][] = []
  let group: Tree[] = []
  for (const { type, value } of jsTokens(source)) {
    if (/Comment|WhiteSpace|LineTerminator/.test(type)) continue
    const punctuator = type === 'Punctuator'
    if (type === 'TemplateHead' || (punctuator && '([{'.includes(value))) {
      const inner: Tree[] = []
      group.push(inner)
      open.push(group)
      group = inner
    }
    group.push(value)
    if (type === 'TemplateTail' || (punctuator && ')]}'.includes(value))) {
      group = open.pop() ?? group
    }
  }
  return open[0] ?? group
}

function isGroup(item: Tree | undefined, bracket: string): item is Tree[] {
  return Array.isArray(item) && item[0] === bracket
}

function isConstructorParameters(item: Tree, at: number, members: Tree[]): boolean {
  const name = members[at - 1]
  return (
    isGroup(item, '(') &&
    isGroup(members[at + 1], '{') &&
    typeof name === 'string' &&
    decodeKey(name) === 'constructor' &&
    // After a dot, such a word ends a field that has no semicolon.
    (members[at - 3] === '.' ||
      !['static', 'function', 'async', 'get', 'set', '*'].includes(members[at - 2] as string))
  )
}

function splitAtCommas(group: Tree[]): Tree[][] {
  const entries: Tree[][] = [[]]
  for (const item of group.slice(1, -1)) {
    if (item === ',') entries.push([])
    else entries.at(-1)?.push(item)
  }
  return entries.filter((entry) => entry.length > 0)
}

const ESCAPE = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|\r\n?|[\n\u2028\u2029]|(.))/g

function decodeKey(token: string): string {
  if (/^[\d.]/.test(token)) return String(Number(token.replace(/_|n$/g, '')))
  return token.replace(/^['"]|['"]$/g, '').replace(ESCAPE, (_all, point, unit, byte, char = '') => {
    const hex = point ?? unit ?? byte
    if (hex) return String.fromCodePoint(Number.parseInt(hex, 16))
    return char && ('\0\b\t\n\v\f\r'['0btnvfr'.indexOf(char)] ?? char)
  })
}
