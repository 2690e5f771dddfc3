import { mayBe, type Shape } from './shape.js'
import type { Path } from './tree.js'

/** One key that is given as text. */
export interface Setting {
  path: Path
  /** The file, or the variable or flag as it was typed. */
  source: string
  /** What its text may mean, in the order to try. */
  readings: unknown[]
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

function toNumber(text: string): number | undefined {
  if (!NUMBER.test(text.trim())) return undefined
  const number = Number(text)
  // A long id would silently lose its last digits.
  const exact = /[.e]/i.test(text) ? Number.isFinite(number) : Number.isSafeInteger(number)
  return exact ? number : undefined
}

export function toBoolean(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text.trim())) return true
  return /^(false|no|off|0)$/i.test(text.trim()) ? false : undefined
}

/**
 * What text may mean. There are several texts when a flag is repeated: they make a list where one
 * is accepted, and elsewhere the last wins. Only declared types are offered, or a coercing schema
 * would take `yes` for the number 1.
 */
export function readingsOf(texts: readonly string[], shape: Shape): unknown[] {
  const text = texts.at(-1) ?? ''
  const scalars = [toNumber(text), toBoolean(text)].filter(
    (value) => value !== undefined && mayBe(shape, typeof value),
  )
  const lists = mayBe(shape, 'array') ? listReadings(texts) : []
  return texts.length > 1 ? [...lists, text, ...scalars] : [text, ...scalars, ...lists]
}

function listReadings(texts: readonly string[]): unknown[][] {
  const json = texts.length === 1 ? texts.join('').trim() : ''
  if (json.startsWith('[')) {
    try {
      return [JSON.parse(json) as unknown[]]
    } catch {
      // Broken JSON must not be split at its commas, but `[::1]:80,[::2]:80` is a fine list.
      if (/^\[\s*["'{]|^\[[^\]:]*\]?$/.test(json)) return []
    }
  }
  const items = texts.flatMap((text) => text.split(',').map((item) => item.trim())).filter(Boolean)
  const converted = [
    items.map((item) => toNumber(item) ?? toBoolean(item) ?? item),
    items.map((item) => toBoolean(item) ?? item),
  ]
  return [items, ...converted.filter((list) => list.some((item) => typeof item !== 'string'))]
}
