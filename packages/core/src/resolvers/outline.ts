// Finds the parameters and the body of a function, or of a class's constructor.
import { decodeKey, type Group, isGroup, parse, splitAtCommas, type Tree } from './syntax.js'

export interface Outline {
  readonly source: string
  /** Undefined for a class that has no constructor of its own. */
  readonly parameters: Tree[][] | undefined
  readonly body: Tree[]
  /** The body of a class. */
  readonly members: Group | undefined
  readonly isDerived: boolean
  readonly isArrow: boolean
}

/** Undefined for a built-in, a bound function or a proxy, which show no source. */
export function outlineOf(fn: object): Outline | undefined {
  const source = Function.prototype.toString.call(fn)
  if (/\{\s*\[native code\]\s*\}\s*$/.test(source)) return undefined
  const tree = parse(source)
  const members = tree[0] === 'class' && !isGroup(tree[1], '(') ? (tree.at(-1) as Group) : undefined
  const items = members ?? tree
  const at = items.findIndex(
    members ? isConstructorParameters : (item, at) => isGroup(item, '(') || tree[at + 1] === '=>',
  )
  const list = items[at]
  const isArrow = !members && items[at + 1] === '=>'
  return {
    source,
    parameters: typeof list === 'string' ? [[list]] : list && splitAtCommas(list),
    body: list ? items.slice(at + (isArrow ? 2 : 1), members && at + 2) : [],
    members,
    isDerived: members !== undefined && tree.includes('extends'),
    isArrow,
  }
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

/** The class or function that `fn` extends. */
export function baseOf(fn: object): object | undefined {
  const base: unknown = Object.getPrototypeOf(fn)
  // `Function.prototype` is told by having no name and no `prototype`: each realm has its own.
  return typeof base === 'function' && (base.prototype || base.name) ? base : undefined
}

/** The bodies of the methods of a class that is written as a function. */
export function prototypeMethods(fn: { prototype?: object }): Tree[] {
  return Object.values(Object.getOwnPropertyDescriptors(fn.prototype ?? {}))
    .map(({ value, get }): unknown => value ?? get)
    .map((method) => (typeof method === 'function' && outlineOf(method)?.body) || [])
}
