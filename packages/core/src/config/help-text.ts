import { oneLine } from './config-error.js'
import { flagFor, variableFor } from './names.js'
import {
  type ConfigOptions,
  checkConfigOptions,
  defaultsOf,
  type Prefixes,
  prefixesOf,
} from './options.js'
import { shapeOf } from './shape/json-schema.js'
import { leavesOf, type Shape, withKeys } from './shape/shape.js'
import { type Path, typeOf, valueAt } from './tree.js'

/** Lists each key's flag, variable, type, default and description. It shows no loaded value. */
export function buildConfigHelpText(options: ConfigOptions): string {
  checkConfigOptions('buildConfigHelpText', options)
  const defaults = defaultsOf(options)
  const prefixes = prefixesOf(options)
  const root = withKeys(shapeOf(options.schema), defaults)

  const entries = leavesOf(root).map(({ path, shape }) => {
    const steps = stepsTo(root, path)
    const fromSchema = steps.map((step, index) => valueAt(step.default, path.slice(index + 1)))
    const fallback = [valueAt(defaults, path), ...fromSchema.reverse()].find(
      (value) => value !== undefined,
    )
    return describeKey(
      path,
      { ...shape, default: fallback, required: steps.every((step) => step.required) },
      prefixes,
    )
  })
  const usage = options.programName ? [`Usage: ${oneLine(options.programName)} [options]`, ''] : []
  return [...usage, 'Options:', ...entries, '  --help\n      Show this text'].join('\n')
}

function stepsTo(shape: Shape, [key, ...rest]: Path): Shape[] {
  const child = key === undefined ? undefined : shape.keys.get(key)
  return child ? [child, ...stepsTo(child, rest)] : []
}

function describeKey(path: Path, shape: Shape, { env, cli }: Prefixes): string {
  const [anyFlag, anyVariable] = shape.otherKeys ? ['.<name>', '__<NAME>'] : ['', '']
  const type = typeName(shape.otherKeys ?? shape)
  const flag =
    type === 'boolean'
      ? flagFor(path, `[no-]${cli}`) + anyFlag
      : `${flagFor(path, cli)}${anyFlag} <${type}>`
  const facts = [`env: ${variableFor(path, env)}${anyVariable}`]
  if (type === 'boolean') facts.push(type)
  if (shape.default !== undefined) facts.push(`default: ${show(shape.default)}`)
  else if (shape.required) facts.push('required')
  const details = [shape.description ?? '', facts.join(', ')].map(oneLine).filter(Boolean)
  return [`  ${oneLine(flag)}`, ...details].join('\n      ')
}

function typeName({ types, choices, openTypes, default: fallback }: Shape): string {
  const isClosed = openTypes.every((type) => type === 'null')
  if (isClosed && choices.some((choice) => typeof choice !== 'boolean')) return choices.join('|')
  const known = types.length === 0 && fallback !== undefined ? [typeOf(fallback)] : types
  const names = known
    .filter((type) => type !== 'null' && type !== 'date')
    .map((type) => (type === 'array' ? 'list' : type))
  return names.join('|') || 'value'
}

function show(value: unknown): string {
  return (
    JSON.stringify(value, (_key, item) => (typeof item === 'bigint' ? String(item) : item)) ??
    typeof value
  )
}
