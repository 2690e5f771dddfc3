import type { ConfigProblem } from '../../errors/errors.js'
import { PathMap } from '../path-map.js'
import { findKey, isOpaque, type Shape } from '../shape/shape.js'
import { meaningOf, type Setting, withoutCarriageReturn } from './setting.js'

/** A variable or a flag. */
export interface NamedSetting extends Setting {
  /** False when only running the schema can tell whether it has this key. */
  listed: boolean
}

export interface NamedSettings {
  settings: NamedSetting[]
  problems: ConfigProblem[]
}

/** Variables that name no key are left alone: platforms add their own, with any prefix. */
export function readEnv(
  env: Readonly<Record<string, unknown>>,
  prefix: string,
  root: Shape,
): NamedSettings {
  const settings: NamedSetting[] = []
  const problems: ConfigProblem[] = []
  const taken = new PathMap<Setting>()
  for (const [name, value] of Object.entries(env)) {
    // The first name in a .env file may carry the file's byte-order mark.
    const source = name.trim()
    if (value === undefined || !source.startsWith(prefix)) continue
    const parts = source.slice(prefix.length).split('__')
    // Or a schema that takes any key would receive the whole environment.
    if (prefix === '' && !isOpaque(root) && !findKey(root, parts.slice(0, 1))?.listed) continue

    const found = findKey(root, parts)
    if (!found) {
      const list = parts.length > 1 ? findKey(root, parts.slice(0, -1)) : undefined
      const message = 'A list is set as a whole, with commas between its items'
      if (list?.shape.types.includes('array'))
        problems.push({ key: list.path.join('.'), source, message })
      continue
    }

    const { path, shape, listed } = found
    const text = typeof value === 'string' ? withoutCarriageReturn(value) : undefined
    const meaning = text === undefined ? { readings: [value] } : meaningOf([text], shape)
    const rival = taken.overlapping(path)
    if (!rival) {
      const setting = { path, source, text, listed, ...meaning }
      settings.push(setting)
      taken.add(path, setting)
    } else if (
      rival.path.length !== path.length ||
      (rival.text ?? rival.readings[0]) !== (text ?? value)
    ) {
      // With no prefix and no known keys, both may be some other program's.
      if (prefix === '' && !listed) continue
      const message = `${rival.source} sets it too. Remove one`
      problems.push({ key: path.join('.'), source, message })
    }
  }
  return { settings, problems }
}
