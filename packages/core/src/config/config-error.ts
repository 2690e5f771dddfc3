import { ConfigError, type ConfigProblem } from '../errors/errors.js'

export function configError(
  code: 'INVALID_CONFIG' | 'INVALID_FILE',
  title: string,
  problems: ConfigProblem[],
): ConfigError {
  const lines = problems.map(({ key, source, message }) => {
    const subject = key && source ? `${key} (${source})` : key || source
    return `  - ${oneLine(subject ? `${subject}: ${message}` : message)}`
  })
  return new ConfigError(code, [`${title}:`, ...lines].join('\n'), { problems })
}

/** Keys are users' text, and must not forge a line of the log. */
export function oneLine(text: string): string {
  return text.replace(/\s*\p{Cc}[\p{Cc}\s]*/gu, ' ').trim()
}
