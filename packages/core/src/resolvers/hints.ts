// Finds the keys that a function or class reads from a cradle which it keeps whole: `deps.db`,
// `this.deps.db`, `const { db } = deps`. It goes by names alone, so its findings are only hints.
import { baseOf, outlineOf, prototypeMethods } from './outline.js'
import {
  decodeKey,
  type Group,
  isDot,
  isFunctionBody,
  isGroup,
  splitAtCommas,
  type Tree,
  textOf,
} from './syntax.js'

/** The variables that hold the cradle. */
type Names = Set<Tree | undefined>

export function readHints(fn: object, position: number): Set<string> {
  const reader = new HintReader()
  const methods: Tree[][] = []
  let given = position
  for (let owner: object | undefined = fn; owner; owner = baseOf(owner)) {
    const outline = outlineOf(owner)
    if (!outline) break
    const { parameters, body, members } = outline
    if (parameters && given >= 0) {
      const handedOn = reader.readFunction(parameters, body, given)
      // A class that is compiled to a function has no `super` to show what its base gets.
      if (members) given = handedOn
    }
    methods.push(members ?? prototypeMethods(owner))
  }
  // After the constructors, which show the fields that keep the cradle.
  reader.readMethods(methods)
  return reader.hints
}

class HintReader {
  readonly hints = new Set<string>()
  /** The fields that hold the cradle. */
  private readonly fields: Names = new Set()
  /** In a function that is given the cradle: `arguments` and any rest parameter, and its place there. */
  private lists: unknown[] = []
  private position = -1
  private positionInSuper = -1

  /** Returns the place of the cradle among the arguments of `super`, or -1. */
  readFunction(parameters: Tree[][], body: Tree[], position: number): number {
    const names: Names = new Set()
    const [first, second] = parameters[position] ?? []
    this.lists = first === '...' && position === 0 ? ['arguments', second] : ['arguments']
    this.position = position
    this.positionInSuper = -1
    if (first !== '...') this.bind(first, names)
    this.read([parameters.slice(position + 1), ';', body], names)
    return this.positionInSuper
  }

  readMethods(methods: Tree[]): void {
    this.lists = []
    if (this.fields.size > 0) this.read(methods, new Set())
  }

  private bind(target: Tree | undefined, names: Names): void {
    if (typeof target === 'string') names.add(target)
    if (!isGroup(target, '{')) return
    for (const [key] of splitAtCommas(target)) {
      if (typeof key === 'string' && key !== '...') this.hints.add(decodeKey(key))
    }
  }

  private read(items: Tree[], outer: Names): void {
    let names = outer
    items.forEach((item, at) => {
      if (item === ',' || item === ';') names = outer
      const end = this.endOfCradle(items, at, names)
      if (end) this.readUse(items, at, end, names)
      if (items[at + 1] === '=>' || isFunctionBody(items, at + 1)) {
        names = this.insideFunction(items, at, names)
      } else if (isGroup(item, '(')) this.readCall(items[at - 1], splitAtCommas(item), names)
      if (typeof item === 'string') return
      const isBlock = item[0] === '{'
      if (isBlock && items[at + 1] === '=' && items[at + 2] === 'this') this.readFields(item, names)
      this.read(item, isBlock ? new Set(names) : names)
      if (isBlock) names = outer
    })
  }

  /** If an expression for the cradle starts here, where it ends. */
  private endOfCradle(items: Tree[], at: number, names: Names): number | false {
    const [item, next] = [items[at], items[at + 1]]
    if (typeof item !== 'string' || isDot(items[at - 1])) return false
    if (names.has(item)) return at + 1
    if (isDot(next)) return this.fields.has(items[at + 2]) && at + 3
    if (isGroup(next, '[')) {
      return this.lists.includes(item) && next[1] === `${this.position}` && at + 2
    }
    // Compilers turn `this.#deps` into `get(this, _deps)` or `get(_deps, this)`.
    const isGetter = isGroup(next, '(') && next[2] === ','
    return isGetter && (this.fields.has(next[1]) || this.fields.has(next[3])) && at + 2
  }

  private readUse(items: Tree[], at: number, end: number, names: Names): void {
    const dotted = isDot(items[end])
    const next = items[dotted ? end + 1 : end]
    if (isGroup(next, '[')) {
      if (next.length === 3 && /^['"]/.test(textOf([next[1] as Tree]))) {
        this.hints.add(decodeKey(next[1] as string))
      }
    } else if (dotted) {
      if (typeof next === 'string') this.hints.add(decodeKey(next))
    } else if (items[at - 1] === '=') {
      if (isDot(items[at - 3])) this.fields.add(items[at - 2])
      else this.bind(items[at - 2], names)
    }
  }

  /** `const { deps } = this` */
  private readFields(pattern: Group, names: Names): void {
    for (const entry of splitAtCommas(pattern)) {
      if (this.fields.has(entry[0])) this.bind(entry.at(-1), names)
    }
  }

  private readCall(callee: Tree | undefined, given: Tree[][], names: Names): void {
    const at = given.findIndex((value) => this.endOfCradle(value, 0, names) === value.length)
    const [first = [], second = []] = given
    if (callee === 'super') {
      const spreads = first[0] === '...' && this.lists.includes(first[1])
      this.positionInSuper = Math.max(this.positionInSuper, spreads ? this.position : at)
    } else if (at === 2 && first.length === 1 && second.length === 1) {
      // Compilers turn `this.#deps = deps` into `set(this, _deps, deps)` or `set(_deps, this, deps)`.
      if (/^_?this\d*$/.test(textOf(first))) this.fields.add(second[0])
      else if (/^_?this\d*$/.test(textOf(second))) this.fields.add(first[0])
    }
  }

  /** The names that still mean the cradle in the function whose parameters are at `at`. */
  private insideFunction(items: Tree[], at: number, outer: Names): Names {
    const list = items[at] as Tree
    const parameters = typeof list === 'string' ? [[list]] : splitAtCommas(list)
    const names = new Set(outer)
    for (const [name] of parameters) names.delete(name)
    // Below ES2017, compilers move the parameters of an async function to a generator inside it.
    if (this.lists.length > 0 && items[at - 1] === '*' && items[at - 2] === 'function') {
      this.bind(parameters[this.position]?.[0], names)
    }
    return names
  }
}
