import { printable } from '../inspect/printable.js'

export type Problems = readonly { code: string; message: string }[]

const MOST_ALIKE = 5
const MOST_LINES = 100

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`

/** One missing key can be thousands of problems, and would bury the others. */
export function listProblems(subject: string, problems: Problems): string {
  const groups = new Map<string, string[]>()
  for (const { code, message } of problems) {
    const kind = `${code}: ${/^"[^"]*"/.exec(message)?.[0] ?? message}`
    if (!groups.has(kind)) groups.set(kind, [])
    groups.get(kind)?.push(`${code}: ${message}`)
  }

  const items: string[] = []
  let left = problems.length
  for (const [kind, lines] of groups) {
    if (items.length >= MOST_LINES) break
    items.push(...lines.slice(0, MOST_ALIKE))
    if (lines.length > MOST_ALIKE)
      items.push(`${kind}: ${lines.length - MOST_ALIKE} more like these.`)
    left -= lines.length
  }
  if (left > 0) items.push(`And ${left} more. "scopewire graph --format json" lists them all.`)
  return list(`${subject}: ${counted(problems.length, 'wiring problem')}.`, items)
}

export function list(heading: string, items: string[]): string {
  return `${heading}\n${items.map((item) => `- ${printable(item)}\n`).join('')}`
}
