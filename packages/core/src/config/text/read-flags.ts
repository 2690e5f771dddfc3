import type { ConfigProblem } from '../../errors/errors.js'
import { type FoundKey, findKey, isOpaque, mayBe, type Shape } from '../shape/shape.js'
import { NOT_BOOLEAN } from './causes.js'
import type { NamedSettings } from './read-env.js'
import { nearBoolean, toBoolean } from './scalars.js'
import { meaningOf, withoutCarriageReturn } from './setting.js'

type Flag = FoundKey & { negated: boolean }

/** `unknown` has the flags that look like ours and name no key. */
export function readFlags(
  args: readonly string[],
  prefix: string,
  root: Shape,
): NamedSettings & { unknown: string[] } {
  const given = new Map<string, Flag & { source: string; texts: string[] }>()
  const problems: ConfigProblem[] = []
  const unknown: string[] = []
  const ours = beforeDashes(args)

  for (const [index, arg] of ours.entries()) {
    const [, dashes, name, attached] = /^([-–—−]{1,2})([^=\s]+)(?:[=\s](.*))?$/s.exec(arg) ?? []
    if (name === undefined || name === 'help') continue
    if (!name.startsWith(prefix) && !name.startsWith(`no-${prefix}`)) continue
    const source = dashes + name
    const flag = findFlag(name, prefix, root)
    if (dashes !== '--' && (prefix === '' || !flag?.listed)) continue
    if (!flag) {
      unknown.push(source)
      continue
    }

    const { path, shape, negated } = flag
    const key = path.join('.')
    const next = negated || attached !== undefined ? undefined : ours[index + 1]
    const text = attached ?? valueAfter(next, shape)
    const message = dashes === '--' ? faultOf(flag, text, next) : 'Start it with two plain hyphens'
    if (message) {
      problems.push({ key, source, message })
      continue
    }
    const texts = text === undefined ? [] : (given.get(key)?.texts ?? [])
    if (text !== undefined) texts.push(text)
    given.delete(key)
    given.set(key, { ...flag, source, texts })
  }

  const settings = [...given.values()].map(({ path, shape, listed, negated, source, texts }) => {
    const meaning = texts.length === 0 ? { readings: [!negated] } : meaningOf(texts, shape)
    return { path, source, listed, text: texts.at(-1), ...meaning }
  })
  return { settings, problems, unknown }
}

export function beforeDashes(args: readonly string[]): readonly string[] {
  const clean = args.map(withoutCarriageReturn)
  return clean.includes('--') ? clean.slice(0, clean.indexOf('--')) : clean
}

/** What no flag's name has, unless a listed key does. The rest may be a value. */
export const AFTER_NAME = /[^\p{L}\p{M}\p{N}_.$-].*/su

/** Both `--no-app-debug` and `--app-no-debug` negate, unless there is a key such as `noDebug`. */
function findFlag(name: string, prefix: string, root: Shape): Flag | undefined {
  const find = (rest: string, negated: boolean): Flag | undefined => {
    const parts = rest.split('.')
    const found = findKey(root, parts)
    if (!found || (!found.listed && AFTER_NAME.test(rest))) return undefined
    const mayBeOurs = prefix !== '' || isOpaque(root) || findKey(root, parts.slice(0, 1))?.listed
    return mayBeOurs ? { ...found, negated } : undefined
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

function faultOf({ shape, negated }: Flag, text?: string, next?: string): string | undefined {
  if (next === '=') return 'Remove the spaces around ='
  if (text !== undefined) return negated ? 'Takes no value' : undefined
  if (!mayBe(shape, 'boolean'))
    return negated ? 'Only a boolean can be turned off' : 'Needs a value'
  // Left as a positional argument, a mistyped `false` or an unset variable would turn the flag on.
  if (next === undefined || (next.trim() !== '' && nearBoolean(next) === undefined))
    return undefined
  return `${NOT_BOOLEAN}, and the next argument is nearly one. If it is not meant for this flag, add =true`
}
