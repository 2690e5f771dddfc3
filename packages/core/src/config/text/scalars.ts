import { nearNames } from '../../errors/near-names.js'

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

export function toNumber(text: string): number | undefined {
  return NUMBER.test(text.trim()) && !losesDigits(text) ? Number(text) : undefined
}

export function toBigInt(text: string): bigint | undefined {
  return /^[+-]?\d{1,1000}$/.test(text.trim()) ? BigInt(text) : undefined
}

export function toBoolean(text: string): boolean | undefined {
  if (/^(true|yes|y|on|enabled|1)$/i.test(text.trim())) return true
  return /^(false|no|n|off|disabled|0)$/i.test(text.trim()) ? false : undefined
}

/** The boolean that text is a slip for. Real words, such as `tree` and `now`, are not slips. */
export function nearBoolean(text: string): boolean | undefined {
  const word = text.toLowerCase().replace(/^[\s="'“”‘’]+|[\s,;"'“”‘’]{1,4}$/g, '')
  if (/^(t|tru|ture|treu|rtue|yse)$/.test(word)) return true
  if (/^(f|fal|fl?a?se|[o0]f+|oof|fof|n+[o0]+|nope|nah)$/.test(word)) return false
  return !word.startsWith('-') && nearNames(word, ['false']).length > 0 ? false : toBoolean(word)
}

/** Whether `Number()` gives another number than the one written, as it does for a long id. */
export function losesDigits(text: string): boolean {
  const value = Number(text)
  if (Number.isNaN(value) || !/\d/.test(text)) return false
  if (value === 0) return /^[^e]*[1-9]/i.test(text)
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return false
  return (
    !/[.e]/i.test(text) || /x/i.test(text) || digitsOf(text) !== digitsOf(value.toExponential())
  )
}

function digitsOf(text: string): string | undefined {
  return /[1-9](\d*[1-9])?/.exec(text.replace(/e.*|\./gi, ''))?.[0]
}
