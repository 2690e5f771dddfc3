import { ConfigError, type ConfigProblem } from '../errors/errors.js'
import type { Path } from './tree.js'

const MOST_LINES = 50
const LONGEST_KEY = 500

export function configError(
  code: 'INVALID_CONFIG' | 'INVALID_FILE',
  title: string,
  problems: ConfigProblem[],
): ConfigError {
  const lines = problems.slice(0, MOST_LINES).map(({ key, source, message }) => {
    const subject = key && source ? `${key} (${source})` : key || source
    return `  - ${oneLine(subject ? `${subject}: ${message}` : message)}`
  })
  if (problems.length > MOST_LINES) {
    lines.push(`  and ${problems.length - MOST_LINES} more, which the error's "problems" lists`)
  }
  return new ConfigError(code, [`${title}:`, ...lines].join('\n'), { problems })
}

/** Cut short, since many problems may lie under one huge key. */
export function keyOf(path: Path): string {
  let key = ''
  for (const [index, part] of path.entries()) {
    key += (index > 0 ? '.' : '') + part.slice(0, LONGEST_KEY + 1)
    if (key.length > LONGEST_KEY) return `${key.slice(0, LONGEST_KEY)}…`
  }
  return key
}

/** Keys are users' text, and must not forge a line of the log. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\s]+/gu, (gap) => (/\p{Cc}/u.test(gap) ? ' ' : gap)).trim()
}
