// Why text may not mean what was intended. None of these quotes it, since it may be a secret.
import { losesDigits } from './scalars.js'

export const EMPTY = 'Is empty. Give it a value, or remove it'
export const QUOTED = 'Has quotes as part of its value. Remove them'
export const INEXACT = 'Has a number too large or too small to keep exactly. Read it as text'
export const FRACTION = 'Has a fraction, but must be a whole number (an integer)'
export const NOT_BOOLEAN = 'Must be true or false'
export const BROKEN_JSON = 'Starts like a JSON list, but is not valid JSON'

const CAUSES: [RegExp, string][] = [
  [/^$/, EMPTY],
  [/^["'“”‘’„].*["'“”‘’]$/s, QUOTED],
  [
    /^(tcp|udp|sctp):\/\/[\da-f.:[\]]+$/i,
    'Holds a network address, as Kubernetes sets for a Service of the same name. Set it yourself, or turn off enableServiceLinks',
  ],
  [/^(\$\{.*\}|\$\(.*\)|\$[A-Z_]+|%\w+%|\{\{.*\}\})$/, 'Is a placeholder that was not filled in'],
  [/\s#/, 'Has a # comment as part of its value. Put the comment on a line of its own'],
  [/\p{Cf}/u, 'Has an invisible character. Retype it'],
]

/** The likely slip behind text that a schema refuses. */
export function causeOf(text: string): string | undefined {
  const trimmed = text.trim()
  return CAUSES.find(([pattern]) => pattern.test(trimmed))?.[1]
}

export function numberCauseOf(text: string): string | undefined {
  if (losesDigits(text)) return INEXACT
  if (!/^[+-]?\d+[,_' ][\d,_' .]*\d$/.test(text.trim())) return undefined
  return 'Has a separator. Write the number with digits and a decimal point only'
}
