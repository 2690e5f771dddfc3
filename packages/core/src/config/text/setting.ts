import { checkCount, checkDepth } from '../limits.js'
import { isOpaque, mayBe, OPAQUE, type Shape, shapeOfItem, shapeOfKey } from '../shape/shape.js'
import { isTree, mapValues, type Path, sameValue } from '../tree.js'
import {
  BROKEN_JSON,
  causeOf,
  EMPTY,
  INEXACT,
  NOT_BOOLEAN,
  numberCauseOf,
  QUOTED,
} from './causes.js'
import { losesDigits, toBigInt, toBoolean, toNumber } from './scalars.js'

export interface Meaning {
  /** What to give the schema: one value where it states one type, else several to try in order. */
  readings: unknown[]
  /** What to tell the user if the schema refuses it. */
  cause?: string | undefined
  /** Set where the schema would take it for something that it doesn't say. */
  refusal?: string | undefined
}

/** One key that is given as text. */
export interface Setting extends Meaning {
  path: Path
  /** The file, or the variable or flag as it was typed. */
  source: string
  text?: string | undefined
}

/** There are several texts when a flag is repeated: they make a list, or else the last wins. */
export function meaningOf(texts: readonly string[], shape: Shape): Meaning {
  const text = texts.at(-1) ?? ''
  const scalar = scalarMeaning(text, shape)
  if (!mayBe(shape, 'array')) return scalar
  const list = listMeaning(texts, shape)
  const isOnlyList = !takesText(shape, text) && scalar.readings[0] === text
  if (isOnlyList) return list.readings.length > 0 ? list : { ...list, readings: [text] }
  const [first, second] = texts.length > 1 ? [list, scalar] : [scalar, list]
  return { readings: [...first.readings, ...second.readings], cause: scalar.cause ?? list.cause }
}

/** Only the stated types are offered, or a coercing schema would take `yes` for the number 1. */
export function scalarMeaning(text: string, shape: Shape): Meaning {
  const readings = [toNumber(text), isOpaque(shape) ? undefined : toBigInt(text), toBoolean(text)]
  const typed = readings.filter((value) => value !== undefined && mayBe(shape, typeof value))
  const cause = causeOf(text) ?? (mayBe(shape, 'number') ? numberCauseOf(text) : undefined)
  if (takesText(shape, text)) return { readings: [text, ...typed], cause }
  if (typed.length > 0) return { readings: typed }
  return { readings: [text], cause, refusal: coercionFault(text, shape) }
}

function takesText(shape: Shape, text: string): boolean {
  if (isOpaque(shape) || shape.preprocesses || shape.choices.includes(text)) return true
  return shape.openTypes.includes('string') || shape.openTypes.includes('date')
}

/** `Number('')` is 0, `Boolean('flase')` is true, and `String(null)` is a word. */
export function coercionFault(value: string | null, shape: Shape): string | undefined {
  const { coerces } = shape
  if (coerces.length === 0 || shape.preprocesses) return undefined
  if (value === null && mayBe(shape, 'null')) return undefined
  if (value === null || value === '') {
    return coerces.includes('boolean') || shape.default === 0 ? undefined : EMPTY
  }
  if (coerces.includes('boolean')) return causeOf(value) ?? NOT_BOOLEAN
  if (value.trim() === '') return EMPTY
  return losesDigits(value) ? INEXACT : undefined
}

function listMeaning(texts: readonly string[], shape: Shape): Meaning {
  const json = texts.length === 1 ? texts.join('').trim() : ''
  const parsed = json.startsWith('[') ? parseList(json) : undefined
  if (parsed) {
    const tokens = json.replace(/\\./g, '').match(/"[^"]*"|[\d.e+-]+/gi) ?? []
    return tokens.some(losesDigits) ? { readings: [], cause: INEXACT } : typedList(parsed, shape)
  }
  // Broken JSON must not be split at its commas, but `[::1]:80,[::2]:80` is a fine list.
  if (/^\[\s*["'{]|^\[[^\]:]*\]?$/.test(json)) return { readings: [], cause: BROKEN_JSON }

  const items = texts.flatMap((text) => text.split(',').map((item) => item.trim())).filter(Boolean)
  if (items.some(isQuoted)) return { readings: [], cause: QUOTED }
  return typedList(items, shape)
}

function parseList(json: string): unknown[] | undefined {
  try {
    return JSON.parse(json) as unknown[]
  } catch {
    return undefined
  }
}

/** Quotes that a shell would have removed. Those of `'self'` or `"Ann" <a@b.c>` are meant. */
function isQuoted(item: string): boolean {
  return /^("[^"]*"?|'[^']*|'(\[.*)?'|[“„‘].*)$/s.test(item)
}

const PREFERENCES: ((readings: unknown[]) => unknown)[] = [
  (readings) => readings[0],
  (readings) => readings.find((reading) => typeof reading !== 'string'),
  (readings) => readings.find((reading) => typeof reading === 'boolean'),
]

/** Items of unstated type are tried all as text, all as numbers, and all as booleans. */
function typedList(list: unknown[], listShape: Shape): Meaning {
  checkCount(list.length, 'A list in a variable or flag')
  const meaning: Meaning = { readings: [] }
  for (const prefer of PREFERENCES) {
    const read = (value: unknown, shape: Shape, depth: number): unknown => {
      checkDepth(depth)
      if (Array.isArray(value)) {
        return value.map((item, index) => read(item, shapeOfItem(shape, index), depth + 1))
      }
      if (isTree(value)) {
        return mapValues(value, (item, key) =>
          read(item, shapeOfKey(shape, key) ?? OPAQUE, depth + 1),
        )
      }
      if (value === null) meaning.refusal ??= coercionFault(value, shape)
      if (typeof value !== 'string') return value
      const { readings, cause, refusal } = scalarMeaning(value, shape)
      meaning.cause ??= cause
      meaning.refusal ??= refusal
      return prefer(readings) ?? readings[0]
    }
    const reading = read(list, listShape, 1)
    if (!meaning.readings.some((other) => sameValue(other, reading))) meaning.readings.push(reading)
  }
  return meaning
}

/** A file with Windows line ends leaves one on each variable, and on a script's last argument. */
export function withoutCarriageReturn(text: string): string {
  return text.replace(/(?<!\r)\r+$/, '')
}
