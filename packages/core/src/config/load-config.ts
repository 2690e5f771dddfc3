import { type Attempt, chooseReadings } from './choose-readings.js'
import { configError } from './config-error.js'
import { explainIssues } from './explain-issues.js'
import { shapeOf } from './json-schema.js'
import {
  type ConfigOptions,
  type ConfigSchema,
  checkConfigOptions,
  defaultsOf,
  prefixesOf,
} from './options.js'
import { readEnv } from './read-env.js'
import { type Layer, readFileText } from './read-file-text.js'
import { readFlags, unknownFlag } from './read-flags.js'
import { runSchema } from './run-schema.js'
import type { Setting } from './setting.js'
import { addKeys } from './shape.js'
import { merge, type Path, startsWith, type Tree, valueAt } from './tree.js'

/** Merges defaults, file, variables and flags, later over earlier, and checks them by the schema. */
export function loadConfig<Config>(options: ConfigOptions<Config>): Config {
  checkConfigOptions('loadConfig', options)
  return loadWithFiles(options, [])
}

export function loadWithFiles<Config>(
  options: ConfigOptions<Config>,
  files: readonly Layer[],
): Config {
  const { schema, fileConfig = {}, env = {}, cliArgs = [] } = options
  const prefixes = prefixesOf(options)
  const layers = [
    { source: 'defaults', values: defaultsOf(options) },
    { source: 'fileConfig', values: fileConfig as Tree },
    ...files,
  ]
  const base = layers.reduce((tree: Tree, { values }) => merge(tree, values), {})
  const shape = shapeOf(schema)
  addKeys(shape, base)

  const variables = readEnv(env, prefixes.env, shape)
  const flags = readFlags(cliArgs, prefixes.cli, shape)
  const fileText = layers.slice(1).flatMap((layer) => readFileText(layer, base, shape))
  const settings = [...variables.settings, ...flags.settings].reduce(override, fileText)
  const attempt = chooseReadings(schema, base, settings)

  const problems = [...variables.problems, ...flags.problems]
  if (attempt.issues.length > 0) {
    // A flag that lacks its value is one problem, not also a missing key.
    const reported = new Set(problems.map(({ key }) => key))
    const explained = explainIssues(schema, attempt, { layers, settings, prefixes })
    problems.push(...explained.filter(({ key }) => !reported.has(key)))
  } else {
    const unused = flags.settings.filter(
      ({ listed, path }) => !listed && !isUsed(schema, attempt, path),
    )
    if (unused.length > 0) addKeys(shape, attempt.output)
    problems.push(...unused.flatMap(({ source }) => unknownFlag(source, prefixes.cli, shape)))
  }
  if (problems.length > 0) throw configError('INVALID_CONFIG', 'Invalid configuration', problems)
  return attempt.output as Config
}

function override(settings: Setting[], later: Setting): Setting[] {
  const overlaps = ({ path }: Setting): boolean =>
    startsWith(path, later.path) || startsWith(later.path, path)
  return [...settings.filter((setting) => !overlaps(setting)), later]
}

/** Where a schema doesn't list its keys, a mistyped one shows by never being read. */
function isUsed(schema: ConfigSchema, { input, output }: Attempt, path: Path): boolean {
  if (valueAt(output, path) !== undefined) return true
  const watched = merge(input)
  const value = valueAt(watched, path)
  let wasRead = false
  Object.defineProperty(Object(valueAt(watched, path.slice(0, -1))), path.at(-1) ?? '', {
    get() {
      wasRead = true
      return value
    },
  })
  runSchema(schema, watched)
  return wasRead
}
