// Reads from a function's source which keys it takes from the cradle.
import { readHints } from './hints.js'
import { hasInertFields, isInertEntry } from './inert.js'
import { baseOf, type Outline, outlineOf } from './outline.js'
import {
  decodeKey,
  type Group,
  isGroup,
  splitAtCommas,
  type Tree,
  textOf,
  tokensOf,
  visitOwnWords,
} from './syntax.js'

export interface Pattern<K = string> {
  /** Each key, in the order in which it is read, and whether it is optional. */
  readonly keys: ReadonlyMap<K, boolean>
  /** Further keys that it may read, at any time or never, from a cradle that it keeps whole. */
  readonly hints: ReadonlySet<string>
  /** It may read more than `keys`. */
  readonly opaque: boolean
  readonly rest: boolean
  /** A plain object of `keys`, built beforehand in that order, can't be told from the cradle. */
  readonly exact: boolean
  /** The names of its parameters, if it doesn't destructure the cradle. */
  readonly parameters?: readonly string[]
}

type Draft = { -readonly [Field in keyof Pattern]: Pattern[Field] } & { keys: Map<string, boolean> }

export const NO_HINTS: ReadonlySet<string> = new Set()

const cache = [new WeakMap<object, Pattern>(), new WeakMap<object, Pattern>()] as const

/** `position` is that of the parameter which gets the cradle. */
export function readPattern(fn: object, position: 0 | 1): Pattern {
  let pattern = cache[position].get(fn)
  if (!pattern) {
    const read = readFunction(fn, position)
    pattern = read.opaque ? withHints(read, () => readHints(fn, position)) : read
    cache[position].set(fn, pattern)
  }
  return pattern
}

/** Hints take a pass over every method, so they are read only when asked for. */
export function withHints<K>(pattern: Pattern<K>, read: () => Iterable<string>): Pattern<K> {
  let hints: ReadonlySet<string> | undefined
  return {
    ...pattern,
    get hints() {
      hints ??= new Set([...read()].filter((key) => !pattern.keys.has(key as K)))
      return hints
    },
  }
}

function readFunction(fn: object, position: 0 | 1): Pattern {
  const draft: Draft = { keys: new Map(), hints: NO_HINTS, opaque: false, rest: false, exact: true }
  const outline = outlineOf(fn)
  if (!outline) draft.opaque = true
  else if (outline.parameters) readParameters(draft, fn, outline, position)
  else if (outline.isDerived) inherit(draft, fn, position)
  if (draft.opaque || draft.rest) draft.exact = false
  return draft
}

function readParameters(draft: Draft, fn: object, outline: Outline, position: 0 | 1): void {
  const { parameters = [], members, isDerived, isArrow, source } = outline
  const first = parameters[position]?.[0]
  const list = parameters.slice(0, position + 1).find(([start]) => start === '...')?.[1]
  if (isGroup(first, '{')) {
    readKeys(draft, first)
    // The fields of a base class are set before its parameters are read.
    if (members && !isDerived && !hasInertFields(members)) draft.exact = false
  } else if (list ? typeof list !== 'string' : first) {
    draft.opaque = true
    if (first !== '...' && typeof first === 'string') {
      draft.parameters = parameters.map((parameter) => textOf(parameter.slice(0, 1)))
    }
    return
  }
  if (list && !isDerived) draft.opaque = true
  else if (list || (!isArrow && /arguments|eval/.test(source))) {
    readArguments(draft, fn, outline, list as string | undefined, position)
  }
}

function readKeys(draft: Draft, group: Group): void {
  for (const entry of splitAtCommas(group)) {
    const [first] = entry
    if (first === '...') draft.rest = true
    else if (typeof first !== 'string') draft.opaque = true
    else {
      const key = decodeKey(first)
      if (draft.keys.has(key) || key === '__proto__' || !isInertEntry(entry)) draft.exact = false
      addKey(draft.keys, key, entry.includes('='))
    }
  }
}

/** A key is optional only if each place that reads it has a default. */
export function addKey<K>(keys: Map<K, boolean>, key: K, optional: boolean): void {
  keys.set(key, optional && keys.get(key) !== false)
}

/** Handing the cradle to `super` is the one use of `arguments` or a rest `list` that can be followed. */
function readArguments(
  draft: Draft,
  fn: object,
  { parameters = [], body }: Outline,
  list: string | undefined,
  position: 0 | 1,
): void {
  const forwards = ['arguments', list ?? 'arguments'].flatMap((name) => [
    `... ${name}`,
    `${name} [ 0 ]`,
  ])
  const code = [parameters, ';', body]
  const superCalls: Tree[][][] = []
  // Unlike `arguments`, a rest parameter reaches into inner functions. Its declaration is no use.
  let uses = list ? tokensOf(code).filter((word) => word === list || word === 'eval').length - 1 : 0
  visitOwnWords(code, (word, at, items) => {
    const next = items[at + 1]
    if (word === 'arguments' || word === 'eval') uses++
    else if (word === 'super' && isGroup(next, '(')) superCalls.push(splitAtCommas(next))
  })
  const call = superCalls.find(([given = []]) => forwards.includes(textOf(given)))
  const isOnlyCall = superCalls.length === 1
  const hasPattern = parameters.length > 0 && !list
  if (uses > (call && isOnlyCall ? 1 : 0)) draft.opaque = true
  if (!call || (hasPattern && !isOnlyCall)) return
  const runsFirst = (body[0] as Group)[1] === 'super' && call.length === 1
  if (hasPattern || !runsFirst) draft.exact = false
  inherit(draft, fn, position)
}

function inherit(draft: Draft, fn: object, position: 0 | 1): void {
  const base = baseOf(fn)
  if (!base) return
  const inherited = readPattern(base, position)
  for (const [key, optional] of inherited.keys) addKey(draft.keys, key, optional)
  draft.opaque ||= inherited.opaque
  draft.rest ||= inherited.rest
  draft.exact &&= inherited.exact
  draft.parameters = inherited.parameters
}
