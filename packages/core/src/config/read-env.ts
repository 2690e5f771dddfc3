import type { ConfigProblem } from '../errors/errors.js'
import { readingsOf, type Setting } from './setting.js'
import { findKey, type Shape } from './shape.js'
import { startsWith } from './tree.js'

/** Variables that name no key are left alone: platforms add their own, with any prefix. */
export function readEnv(
  env: Readonly<Record<string, unknown>>,
  prefix: string,
  root: Shape,
): { settings: Setting[]; problems: ConfigProblem[] } {
  const settings: Setting[] = []
  const problems: ConfigProblem[] = []
  for (const [source, value] of Object.entries(env)) {
    if (value === undefined || !source.startsWith(prefix)) continue
    const parts = source.slice(prefix.length).split('__')
    // Or a schema that takes any key would receive the whole environment.
    if (prefix === '' && !root.opaque && !findKey(root, parts.slice(0, 1))?.listed) continue

    const found = findKey(root, parts)
    if (!found) {
      const list = parts.length > 1 ? findKey(root, parts.slice(0, -1)) : undefined
      const message = 'A list is set as a whole, with commas between its items'
      if (list?.shape.types.includes('array'))
        problems.push({ key: list.path.join('.'), source, message })
      continue
    }

    const { path } = found
    const readings = typeof value === 'string' ? readingsOf([value], found.shape) : [value]
    const rival = settings.find(
      (other) => startsWith(path, other.path) || startsWith(other.path, path),
    )
    if (!rival) settings.push({ path, source, readings })
    else if (rival.path.length !== path.length || rival.readings[0] !== value) {
      // With no prefix and no known keys, both may be some other program's.
      if (prefix === '' && !found.listed) continue
      problems.push({
        key: path.join('.'),
        source,
        message: `${rival.source} sets it too. Remove one`,
      })
    }
  }
  return { settings, problems }
}
