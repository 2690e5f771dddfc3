import type { ConfigProblem } from '../errors/errors.js'
import type { Attempt } from './choose-readings.js'
import { createCensor } from './hide-values.js'
import { flagFor, variableFor } from './names.js'
import type { ConfigSchema, Prefixes } from './options.js'
import type { Layer } from './read-file-text.js'
import { type Issue, runSchema } from './run-schema.js'
import type { Setting } from './setting.js'
import { MAX_DEPTH, merge, type Path, setAt, startsWith, type Tree, valueAt } from './tree.js'

export interface Sources {
  layers: readonly Layer[]
  settings: readonly Setting[]
  prefixes: Prefixes
}

const SAYS_MISSING = /received undefined$|\(was missing\)$|^Required$/

export function explainIssues(
  schema: ConfigSchema,
  { input, issues }: Attempt,
  sources: Sources,
): ConfigProblem[] {
  const issuesOf = (values: unknown): Issue[] => runSchema(schema, values).issues
  const censor = createCensor(
    input,
    sources.settings.map(({ readings }) => readings[0]),
    issuesOf,
  )

  return issues
    .flatMap((issue) => missingKeysBelow(issue, input, issuesOf))
    .map((issue) => {
      const { path } = issue
      const key = path.join('.')
      if (valueAt(input, path) !== undefined || isInList(input, path)) {
        const source = sourceOf(path, sources)
        return { key, ...(source && { source }), message: censor(issue) }
      }
      const { env, cli } = sources.prefixes
      const advice = `Not set. Use ${variableFor(path, env)} or ${flagFor(path, cli)}`
      const message = SAYS_MISSING.test(issue.message) ? advice : `${advice}. ${censor(issue)}`
      return { key, message }
    })
}

/** Of a missing object a schema says only that it is missing. An empty one shows what to set. */
function missingKeysBelow(issue: Issue, input: Tree, issuesOf: (input: Tree) => Issue[]): Issue[] {
  const { path } = issue
  if (valueAt(input, path) !== undefined || isInList(input, path) || path.length >= MAX_DEPTH) {
    return [issue]
  }
  const filled = merge(input)
  setAt(filled, path, {})
  const below = issuesOf(filled).filter(
    (other) => other.path.length > path.length && startsWith(other.path, path),
  )
  return below.length > 0
    ? below.flatMap((other) => missingKeysBelow(other, filled, issuesOf))
    : [issue]
}

function isInList(input: Tree, path: Path): boolean {
  return path.some((_key, length) => Array.isArray(valueAt(input, path.slice(0, length))))
}

/** Where the value at `path` came from. An object may have several sources. */
function sourceOf(path: Path, { layers, settings }: Sources): string {
  const setting = settings.findLast((other) => startsWith(path, other.path))
  if (setting) return setting.source
  const layer = layers.findLast(
    ({ values }) => valueAt(values, path) !== undefined || isInList(values, path),
  )
  const below = settings.filter((other) => startsWith(other.path, path))
  const hasValues = layer && Object.keys(layer.values).length > 0
  const sources = [...(hasValues ? [layer] : []), ...below].map(({ source }) => source)
  return [...new Set(sources)].join(', ')
}
