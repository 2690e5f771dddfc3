import type { ConfigProblem } from '../errors/errors.js'
import { nearNames } from '../errors/near-names.js'
import { flagFor } from './names.js'
import { readingsOf, type Setting, toBoolean } from './setting.js'
import { type FoundKey, findKey, leavesOf, mayBe, type Shape } from './shape.js'

export interface FlagSetting extends Setting {
  /** False when only running the schema can tell whether it has this key. */
  listed: boolean
}

export function readFlags(
  args: readonly string[],
  prefix: string,
  root: Shape,
): { settings: FlagSetting[]; problems: ConfigProblem[] } {
  const settings = new Map<string, FlagSetting & { texts: string[] }>()
  const problems: ConfigProblem[] = []
  const ours = beforeDashes(args)

  for (const [index, arg] of ours.entries()) {
    const [, name, attached] = /^--([^=\s]+)(?:[=\s](.*))?$/s.exec(arg) ?? []
    if (name === undefined || name === 'help') continue
    if (!name.startsWith(prefix) && !name.startsWith(`no-${prefix}`)) continue
    const source = `--${name}`
    const flag = findFlag(name, prefix, root)
    if (!flag || (prefix === '' && !root.opaque && !findKey(root, flag.path.slice(0, 1))?.listed)) {
      problems.push(...unknownFlag(source, prefix, root))
      continue
    }

    const { path, shape, listed, negated } = flag
    const key = path.join('.')
    const text = attached ?? (negated ? undefined : valueAfter(ours[index + 1], shape))
    if (negated && text !== undefined) problems.push({ key, source, message: 'Takes no value' })
    else if (text === undefined && !mayBe(shape, 'boolean')) {
      const message = negated ? 'Only a boolean can be turned off' : 'Needs a value'
      problems.push({ key, source, message })
    } else {
      const texts = text === undefined ? [] : [...(settings.get(key)?.texts ?? []), text]
      const readings = text === undefined ? [!negated] : readingsOf(texts, shape)
      settings.delete(key)
      settings.set(key, { path, source, readings, listed, texts })
    }
  }
  return { settings: [...settings.values()], problems }
}

export function beforeDashes(args: readonly string[]): readonly string[] {
  return args.includes('--') ? args.slice(0, args.indexOf('--')) : args
}

/** Both `--no-app-debug` and `--app-no-debug` negate, unless there is a key such as `noDebug`. */
function findFlag(
  name: string,
  prefix: string,
  root: Shape,
): (FoundKey & { negated: boolean }) | undefined {
  const find = (rest: string, negated: boolean) => {
    const found = findKey(root, rest.split('.'))
    return found && { ...found, negated }
  }
  if (!name.startsWith(prefix)) return find(name.slice(`no-${prefix}`.length), true)
  const rest = name.slice(prefix.length)
  const plain = find(rest, false)
  return plain?.listed || !rest.startsWith('no-') ? plain : find(rest.slice('no-'.length), true)
}

function valueAfter(next: string | undefined, shape: Shape): string | undefined {
  if (next === undefined || /^-[^\d.]/.test(next)) return undefined
  const isSwitch =
    shape.types.includes('boolean') && shape.types.every((type) => /boolean|null/.test(type))
  return isSwitch && toBoolean(next) === undefined ? undefined : next
}

/** Without a prefix the flag may be another parser's, so only a near miss counts. */
export function unknownFlag(source: string, prefix: string, root: Shape): ConfigProblem[] {
  const start = new RegExp(`^--(no-)?.{${prefix.length}}(no-)?`)
  const key = source.replace(start, '')
  const known = leavesOf(root).map(({ path }) => flagFor(path, '').slice('--'.length))
  const near = nearNames(key, known).find((name) => name !== key)
  if (!near && prefix === '') return []
  const advice = near ? `. Did you mean ${source.slice(0, source.length - key.length)}${near}?` : ''
  return [{ key, source, message: `Unknown flag${advice}` }]
}
