import type { Issue } from './run-schema.js'
import { isTree, samePath, type Tree } from './tree.js'

const HIDDEN = '[hidden]'
// Stands in until the end, so that the word "hidden" is never searched for values.
const MARK = '\uFFFC'
const WORD = /[\p{L}\p{N}]+/gu
const QUOTED = /".*"|`.*`|(?<!\p{L})'.*'/gsu
const RECEIVED = /(,| but) received .*$| \(was .*$/s

/**
 * Makes a schema's messages safe to log. A message that stays the same when every value is
 * scrambled can't be quoting one. Any other loses all that looks like a part of a value.
 */
export function createCensor(
  input: Tree,
  texts: readonly unknown[],
  issuesOf: (input: unknown) => Issue[],
): (issue: Issue) => string {
  const scrambled = [1, -1].flatMap((step) => issuesOf(scramble(input, step)))
  const values = [...new Set(textsIn([input, texts]))].sort((a, b) => b.length - a.length)
  return ({ path, message }) => {
    const trimmed = message.replace(RECEIVED, '')
    const twins = scrambled
      .filter((other) => samePath(other.path, path))
      .map((other) => other.message.replace(RECEIVED, ''))
    return twins.includes(trimmed) ? trimmed : redact(hideChanges(trimmed, twins), values)
  }
}

/** Catches a value in any encoding: it is where the same sentence about other values differs. */
function hideChanges(message: string, twins: readonly string[]): string {
  const parts = message.split(' ')
  const twin = twins
    .map((other) => other.split(' '))
    .find(
      (other) =>
        other.length === parts.length && other.some((part, index) => part === parts[index]),
    )
  if (!twin) return message
  // Quotes stay, to mark the rest of what they hold.
  return parts
    .map((part, index) => (part === twin[index] ? part : part.replace(/[^"'`]+/g, MARK)))
    .join(' ')
}

function scramble(value: unknown, step: number): unknown {
  if (Array.isArray(value)) return value.map((item) => scramble(item, step))
  if (isTree(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, scramble(item, step)]),
    )
  }
  if (typeof value === 'string') {
    return value.replace(/./gs, (char) => String.fromCharCode(char.charCodeAt(0) + step))
  }
  if (typeof value === 'number') return value + step === value ? value / 2 : value + step
  return typeof value === 'boolean' ? value : null
}

function textsIn(value: unknown): string[] {
  if (Array.isArray(value) || isTree(value)) return Object.values(value).flatMap(textsIn)
  if (value === null || value === undefined || value === '') return []
  return [String(value).toLowerCase()]
}

function redact(message: string, values: readonly string[]): string {
  const words = new Set(values.flatMap((value) => value.match(WORD) ?? []))
  const isPartOfValue = (word: string): boolean =>
    words.has(word) ||
    (word.length >= 4 && values.some((value) => value.includes(word))) ||
    [...words].some((part) => part.length >= 6 && word.includes(part))

  let text = message.replace(QUOTED, MARK)
  for (const value of values) {
    if (/[^\p{L}\p{N}]/u.test(value) && value.trim().length > 1) text = hideEvery(text, value)
  }
  const isTainted = (part: string): boolean =>
    part.includes(MARK) || (part.toLowerCase().match(WORD) ?? []).some(isPartOfValue)
  return text.replace(/\S+/g, (part) => (isTainted(part) ? HIDDEN : part))
}

function hideEvery(text: string, value: string): string {
  if (value.length > text.length) return text
  return text.replace(new RegExp(value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi'), MARK)
}
