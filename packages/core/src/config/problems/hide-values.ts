import { PathMap } from '../path-map.js'
import type { Issue } from '../run-schema.js'
import { OPAQUE, type Shape, shapeOfItem, shapeOfKey } from '../shape/shape.js'
import type { Setting } from '../text/setting.js'
import { isTree, mapValues, type Tree, valueAt } from '../tree.js'

export const HIDDEN = '[hidden]'
// Stands in until the end, so that the word "hidden" is never searched for values.
const MARK = '\uFFFC'
const WORD = /[\p{L}\p{N}]+/gu
const QUOTED = /".*"|`.*`|(?<!\p{L})'.*'/gsu
const QUOTED_NAME = /(?<![\p{L}\p{N}])(["'`])([\p{L}\p{N}_.-]{1,60})\1(?![\p{L}\p{N}])/gu
const RECEIVED = /(,| but) received .*$| \(was .*$/s
const ENVIRONMENTS: unknown[] = ['production', 'staging', 'development']

/** Searching a message reads every value, so later messages that may quote one are dropped whole. */
const MOST_SEARCHES = 100
const LONGEST_MESSAGE = 2000

/**
 * Makes a schema's messages safe to log. A message that stays the same when every secret is
 * scrambled can't be quoting one. Any other loses all that looks like a part of one.
 */
export function createCensor(
  input: Tree,
  settings: readonly Setting[],
  shape: Shape,
  issuesOf: (input: unknown) => Issue[],
): (issue: Issue) => string {
  const secrets = new Set<string>()
  const names = new Set<string>()

  /** A value that the schema itself names is no secret, and a rule may depend on it. */
  function scrambled(value: unknown, at: Shape, step: number): unknown {
    for (const name of [...at.keys.keys(), ...at.choices]) names.add(String(name))
    if (Array.isArray(value)) {
      return value.map((item, index) => scrambled(item, shapeOfItem(at, index), step))
    }
    if (isTree(value)) {
      return mapValues(value, (item, key) => scrambled(item, shapeOfKey(at, key) ?? OPAQUE, step))
    }
    if (typeof value === 'boolean' || value === null || value === '') return value
    if (at.choices.includes(value) || ENVIRONMENTS.includes(value)) return value
    secrets.add(String(value).toLowerCase())
    return scramble(value, step)
  }

  const twins = new PathMap<string>()
  for (const step of [1, -1]) {
    for (const { path, message } of issuesOf(scrambled(input, shape, step))) {
      if (twins.at(path).length < MOST_SEARCHES) twins.add(path, message.replace(RECEIVED, ''))
    }
  }
  for (const { path, text } of settings) {
    const value = valueAt(input, path)
    if (text && text !== value && typeof value !== 'boolean') secrets.add(text.toLowerCase())
  }

  const redact = createRedactor([...secrets], names)
  const redacted = new Map<string, string>()
  return ({ path, message }) => {
    const trimmed = message.replace(RECEIVED, '')
    if (twins.at(path).includes(trimmed)) return trimmed
    const text = hideChanges(trimmed, twins.at(path))
    if (!redacted.has(text) && redacted.size < MOST_SEARCHES) redacted.set(text, redact(text))
    return redacted.get(text) ?? 'Not valid'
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
  if (typeof value === 'string') {
    return value.replace(/./gs, (char) => String.fromCharCode(char.charCodeAt(0) + step))
  }
  if (typeof value === 'bigint') return value + BigInt(step)
  if (typeof value !== 'number') return null
  return value + step === value ? value / 2 : value + step
}

function createRedactor(
  secrets: string[],
  names: ReadonlySet<string>,
): (message: string) => string {
  const all = secrets.join('\n')
  const words = new Set(all.match(WORD))
  const phrases = secrets
    .filter((secret) => /[^\p{L}\p{N}]/u.test(secret) && secret.trim().length > 1)
    .sort((a, b) => b.length - a.length)
  // A key, as in `"dsn" is required`. Anything else in quotes may be a value in disguise.
  const isName = (text: string): boolean =>
    names.has(text) || (!/\p{N}/u.test(text) && !all.includes(text.toLowerCase()))

  return (message) => {
    const lower = message.toLowerCase()
    const start = lower.slice(0, LONGEST_MESSAGE)
    const longWords = [...words].filter((word) => word.length >= 6 && start.includes(word))
    const isPartOfValue = (word: string): boolean =>
      words.has(word) ||
      (word.length >= 4 && !names.has(word) && all.includes(word)) ||
      longWords.some((part) => word.includes(part))
    const isTainted = (part: string): boolean =>
      part.includes(MARK) || (part.toLowerCase().match(WORD) ?? []).some(isPartOfValue)

    const unquoted = message.replace(QUOTED_NAME, (whole, _quote, name: string) =>
      isName(name) ? ` ${name} ` : whole,
    )
    // Both are equally long, so a match in one is a span of the other.
    let text = ''
    for (const { 0: quoted, index } of unquoted.matchAll(QUOTED)) {
      text += message.slice(text.length, index) + MARK.repeat(quoted.length)
    }
    text += message.slice(text.length)
    // The cut falls between words, so that it leaves no part of a value too short to be known.
    if (text.length > LONGEST_MESSAGE) {
      text = text.slice(0, text.lastIndexOf(' ', LONGEST_MESSAGE) + 1) + MARK
    }
    for (const phrase of phrases) if (start.includes(phrase)) text = hideEvery(text, phrase)
    return text.replace(/\S+/g, (part) => (isTainted(part) ? HIDDEN : part))
  }
}

function hideEvery(text: string, value: string): string {
  return text.replace(new RegExp(value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi'), MARK)
}
