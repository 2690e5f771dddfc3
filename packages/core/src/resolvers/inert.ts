// Code that can run before or after a dependency is built, without anybody seeing a difference.
import { isDot, type Tree, textOf } from './syntax.js'

/** Minifiers write `!0` and `void 0`. */
const LITERAL = /^(?:(?:[-!] |void )?\.?\d\S*|true|false|null|undefined|\[ \]|\{ \})$/
const NAME = /^[\p{ID_Start}$_#]\S*$/u

function isLiteral(value: Tree[]): boolean {
  const isString = value.length === 1 && /^['"]/.test(value[0] as string)
  return isString || LITERAL.test(textOf(value))
}

/** Whether an entry of a pattern is `key` or `key: name`, with at most a literal or name as default. */
export function isInertEntry(entry: Tree[]): boolean {
  if (entry.length === 1) return true
  const equals = entry.indexOf('=')
  if (entry[1] === ':' && typeof entry[2] !== 'string') return false
  const value = entry.slice(equals + 1)
  return equals < 0 || isLiteral(value) || NAME.test(textOf(value))
}

/** Whether each instance field of a class starts as a literal, if as anything. */
export function hasInertFields(members: Tree[]): boolean {
  return members.every((item, at) => {
    if (item !== '=') return true
    const before = members[at - 3]
    if (members[at - 2] === 'static' && before !== 'static' && !isDot(before)) return true
    const end = at + (['-', '!', 'void'].includes(members[at + 1] as string) ? 3 : 2)
    return isLiteral(members.slice(at + 1, end)) && endsField(members[end])
  })
}

/** Without a semicolon, the name of the next member ends a field. */
function endsField(next: Tree | undefined): boolean {
  if (typeof next !== 'string' || next === 'in' || next === 'instanceof') return false
  return next === ';' || next === '}' || NAME.test(next)
}
