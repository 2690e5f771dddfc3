import type { ConfigProblem } from '../../errors/errors.js'
import { nearNames } from '../../errors/near-names.js'
import { flagFor } from '../names.js'
import { leavesOf, type Shape } from '../shape/shape.js'
import { AFTER_NAME } from '../text/read-flags.js'
import { HIDDEN } from './hide-values.js'

/** Looking for near names reads every key. */
const MOST_FLAGS = 100

const SEPARATE = 'Put = or a space between a flag and its value'

/** Without a prefix a flag may be another parser's, so only a near miss counts. */
export function unknownFlags(
  flags: readonly string[],
  prefix: string,
  root: Shape,
): ConfigProblem[] {
  if (flags.length === 0) return []
  const known = leavesOf(root).map(({ path }) => flagFor(path, '').slice('--'.length))
  const beforeKey = new RegExp(`^--(no-)?.{${prefix.length}}(no-)?`)

  return flags.slice(0, MOST_FLAGS).flatMap((flag) => {
    const typed = flag.replace(beforeKey, '')
    const start = flag.slice(0, flag.length - typed.length)
    const name = typed.replace(AFTER_NAME, '')
    const near = nearNames(name, known)[0]
    // A value may be stuck to the name, as in --password:secret or --passwordsecret.
    const stuckTo = known.includes(name)
      ? name
      : known
          .filter((key) => name.length > key.length + 1 && name.toLowerCase().startsWith(key))
          .sort((a, b) => b.length - a.length)[0]
    if (prefix === '' && (stuckTo === name ? name === typed : !near)) return []

    const key = stuckTo ?? name
    const advice = [
      'Unknown flag',
      ...(key === typed ? [] : [SEPARATE]),
      ...(near && stuckTo !== name ? [`Did you mean ${start}${near}?`] : []),
    ]
    return [
      { key, source: start + key + (key === typed ? '' : HIDDEN), message: advice.join('. ') },
    ]
  })
}
