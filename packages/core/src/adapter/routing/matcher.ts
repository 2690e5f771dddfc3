import { invalid, unexpected } from '../../errors/arguments.js'
import { decode, decodeParam, type Path, withoutNeedlessEscapes } from './path.js'

export type Params = Record<string, string>
/** Turns a param as it was sent into its value. */
export type Decoder = (text: string) => string
export type Matcher = (path: Path, read?: Decoder) => Params | undefined

const PARAM = /^:[A-Za-z_$][\w$]*$/
/** What means something to one router or another. As plain text it would never match. */
const SYNTAX = /[*:?#+!^|\\()[\]{}]|%(?![\da-f]{2})/i

export function toMatcher(where: string, matcher: unknown): Matcher {
  if (typeof matcher === 'string') return patternMatcher(where, matcher)
  if (matcher instanceof RegExp) return regExpMatcher(matcher)
  throw unexpected(where, 'a string or a RegExp', matcher)
}

/** Upper case, because lowering a letter can depend on the letters after it. */
const fold = (segment: string): string => decode(segment).toUpperCase()

function patternMatcher(where: string, pattern: string): Matcher {
  const open = pattern.endsWith('*')
  const parts = (open ? pattern.slice(0, -1) : pattern).split('/').filter(Boolean)
  const fault = faultIn(pattern, parts)
  if (fault) throw invalid(`${where} can't use "${pattern}": ${fault}`)

  const partial = open && !pattern.endsWith('/*') ? parts.length - 1 : -1
  const tests = parts.map((part, index): ((segment: string) => boolean) => {
    if (PARAM.test(part)) return () => true
    const literal = fold(part)
    if (index === partial) return (segment) => fold(segment).startsWith(literal)
    return (segment) => fold(segment) === literal
  })
  const names = [...parts.entries()].filter(([, part]) => PARAM.test(part))
  // File servers answer for a directory with its index.
  const fewest = parts.length - (fold(parts.at(-1) ?? '') === 'INDEX.HTML' ? 1 : 0)

  return ({ segments }, read = decodeParam) => {
    if (segments.length < fewest || (!open && segments.length > parts.length)) return undefined
    if (!tests.every((test, index) => test(segments[index] ?? 'index.html'))) return undefined
    return Object.fromEntries(
      names.map(([index, name]) => [name.slice(1), read(segments[index] ?? '')]),
    )
  }
}

function faultIn(pattern: string, parts: readonly string[]): string | undefined {
  if (!pattern.startsWith('/') && pattern !== '*') return 'begin it with a slash.'
  if (pattern.endsWith('.*')) return 'write * for "anything", or %2E* for a dot and then anything.'
  for (const [index, part] of parts.entries()) {
    if (PARAM.test(part)) {
      if (parts.indexOf(part) < index) return `${part} appears twice. Rename one.`
    } else if (SYNTAX.test(part)) {
      return `"${part}" is neither plain text nor a whole :param, and * may only come last. Use a RegExp, or percent-encode the character.`
    }
  }
  return undefined
}

function regExpMatcher({ source, flags }: RegExp): Matcher {
  // With g or y, a RegExp would start where the last request left it.
  const stateless = flags.replace(/[gy]/g, '')
  // The exact one stays, because ignoring case narrows a negation such as (?!public).
  const forms = [...new Set([stateless, `${stateless.replace(/[is]/g, '')}is`])].map(
    (form) => new RegExp(source, form),
  )
  const search = (spellings: string[], read: Decoder): Params | undefined => {
    for (const spelling of new Set(spellings)) {
      for (const form of forms) {
        const match = form.exec(spelling)
        if (match) return groupsOf(match, read)
      }
    }
    return undefined
  }
  return ({ text, segments }, read = decodeParam) => {
    const tidy = `/${segments.join('/')}`
    const spellings = [tidy, segments.length > 0 ? `${tidy}/` : tidy, text]
    if (!text.includes('%')) return search(spellings, read)
    // Plain letters first, or (\w+) would find `ann` in `ann%61`, which is served as `anna`.
    const encoded = [...spellings.map(withoutNeedlessEscapes), ...spellings]
    return search(encoded, read) ?? search(spellings.map(decode), String)
  }
}

/** The named groups or, if there are none, all groups numbered from 0 as Express does. */
function groupsOf(match: RegExpExecArray, read: Decoder): Params {
  const groups = Object.entries<string | undefined>(match.groups ?? match.slice(1))
  return Object.fromEntries(
    groups.flatMap(([name, value]) => (value === undefined ? [] : [[name, read(value)]])),
  )
}
