import type { ConfigProblem } from '../errors/errors.js'
import { findMisread, recoverSwallowed } from './check-output.js'
import { chooseReadings } from './choose-readings.js'
import { configError, keyOf } from './config-error.js'
import { checkCount } from './limits.js'
import { type ConfigOptions, checkConfigOptions, defaultsOf, prefixesOf } from './options.js'
import { PathMap } from './path-map.js'
import { explainIssues } from './problems/explain-issues.js'
import { unknownFlags } from './problems/unknown-flags.js'
import { shapeOf } from './shape/json-schema.js'
import { type Shape, withKeys } from './shape/shape.js'
import { readEnv } from './text/read-env.js'
import { type Layer, readFileText } from './text/read-file-text.js'
import { readFlags } from './text/read-flags.js'
import type { Setting } from './text/setting.js'
import { countValues, merge, type Tree, valueAt } from './tree.js'
import { Trials } from './trials.js'
import { findSpellings, findUnread } from './watch-reads.js'

/** A `parse` that stops at its first fault shows only some of its keys on each run. */
const MOST_RESPELLINGS = 10

/** Merges defaults, file, variables and flags, later over earlier, and checks them by the schema. */
export function loadConfig<Config>(options: ConfigOptions<Config>): Config {
  checkConfigOptions('loadConfig', options)
  return loadWithFiles(options, [])
}

export function loadWithFiles<Config>(
  options: ConfigOptions<Config>,
  files: readonly Layer[],
): Config {
  const { schema, fileConfig = {} } = options
  const prefixes = prefixesOf(options)
  const layers = [
    { source: 'defaults', values: defaultsOf(options) },
    { source: 'fileConfig', values: fileConfig as Tree },
    ...files,
  ]
  const base = layers.reduce((tree: Tree, { values }) => merge(tree, values), {})
  checkCount(countValues(base), 'The configuration')
  const stated = shapeOf(schema)
  const fileText = readFileText(layers.slice(1), base, stated)
  const { shape, variables, flags, trials, chosen } = readSettings(
    options,
    withKeys(stated, base),
    base,
    fileText,
  )

  const isAccepted = chosen.issues.length === 0
  const attempt = isAccepted ? recoverSwallowed(trials, chosen) : chosen
  const misread = isAccepted ? findMisread(trials, attempt) : undefined
  const refusals = trials.settings.flatMap((setting): ConfigProblem[] => {
    const message = setting.refusal ?? misread?.get(setting)
    return message ? [{ key: keyOf(setting.path), source: setting.source, message }] : []
  })

  const dropped = flags.settings.filter(
    ({ listed, path }) => isAccepted && !listed && valueAt(attempt.output, path) === undefined,
  )
  const unread =
    dropped.length > 0 ? findUnread(schema, trials.inputFor(attempt.choice), dropped) : []
  const unknown = [...flags.unknown, ...unread.map(({ source }) => source)]
  const problems = [
    ...variables.problems,
    ...unknownFlags(
      unknown,
      prefixes.cli,
      unread.length > 0 ? withKeys(shape, attempt.output) : shape,
    ),
    ...flags.problems,
    ...refusals,
  ]
  if (isAccepted && problems.length === 0) return attempt.output as Config

  // A flag that lacks its value is one problem, not also a missing key.
  const reported = new Set(problems.map(({ key }) => key))
  const explained = isAccepted ? [] : explainIssues(trials, attempt, { layers, prefixes, shape })
  throw configError('INVALID_CONFIG', 'Invalid configuration', [
    ...problems,
    ...explained.filter(({ key }) => !reported.has(key)),
  ])
}

/** Reads variables and flags, and again whenever the schema turns out to spell a key otherwise. */
function readSettings(options: ConfigOptions, known: Shape, base: Tree, fileText: Setting[]) {
  const { schema, env = {}, cliArgs = [] } = options
  const prefixes = prefixesOf(options)
  for (let shape = known, round = 0; ; round++) {
    const variables = readEnv(env, prefixes.env, shape)
    const flags = readFlags(cliArgs, prefixes.cli, shape)
    const named = [...variables.settings, ...flags.settings]
    const trials = new Trials(schema, base, withoutOverridden([...fileText, ...named]))
    const chosen = chooseReadings(trials)

    const unlisted = named.filter(({ listed }) => !listed)
    const mayRespell = unlisted.length > 0 && round < MOST_RESPELLINGS
    const spellings = mayRespell
      ? findSpellings(schema, trials.inputFor(chosen.choice), unlisted)
      : {}
    if (Object.keys(spellings).length === 0) return { shape, variables, flags, trials, chosen }
    shape = withKeys(shape, spellings)
  }
}

function withoutOverridden(settings: Setting[]): Setting[] {
  const later = new PathMap<Setting>()
  const stands = (setting: Setting): boolean => {
    const rival = later.overlapping(setting.path)
    later.add(setting.path, setting)
    return !rival
  }
  return settings.toReversed().filter(stands).reverse()
}
