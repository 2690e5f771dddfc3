import type { ConfigProblem } from '../../errors/errors.js'
import { keyOf } from '../config-error.js'
import { flagFor, variableFor } from '../names.js'
import type { Prefixes } from '../options.js'
import { PathMap } from '../path-map.js'
import { type Issue, runSchema, wantsInteger } from '../run-schema.js'
import { findKey, isOpaque, leavesOf, OPAQUE, type Shape } from '../shape/shape.js'
import { EMPTY, FRACTION } from '../text/causes.js'
import type { Layer } from '../text/read-file-text.js'
import type { Setting } from '../text/setting.js'
import { merge, type Path, setAt, type Tree, valueAt } from '../tree.js'
import type { Attempt, Trials } from '../trials.js'
import { createCensor } from './hide-values.js'

interface Context {
  layers: readonly Layer[]
  prefixes: Prefixes
  shape: Shape
}

/** `emptyWillDo` marks a missing section that the schema would accept with no keys. */
type Finding = Issue & { emptyWillDo?: boolean }

const SAYS_MISSING = /received undefined$|\(was missing\)$|^Required$/
const DEEPEST_SECTION = 10
/** Explaining a problem takes several times the memory of its value. */
const MOST_PROBLEMS = 25_000

export function explainIssues(trials: Trials, attempt: Attempt, context: Context): ConfigProblem[] {
  const input = trials.inputFor(attempt.choice)
  const issues = attempt.issues.slice(0, MOST_PROBLEMS)
  const explained = PathMap.of(issues)
  const issuesOf = (values: unknown): Issue[] =>
    runSchema(trials.schema, values).issues.filter(({ path }) => explained.above(path))
  const censor = createCensor(input, trials.settings, context.shape, issuesOf)
  const settings = PathMap.of(trials.settings)
  const sourceOf = createSourceFinder(context.layers, settings)

  function describe(issue: Issue): string {
    const value = valueAt(input, issue.path)
    if (typeof value === 'number' && value % 1 && wantsInteger(issue.message)) return FRACTION
    if (value === null && issue.wrongType) return EMPTY
    const cause = settings.above(issue.path)?.cause
    if (cause) return issue.wrongType ? cause : `${censor(issue)}. ${cause}`
    // A `parse` that just throws names no key.
    const isVague =
      issue.path.length === 0 && isOpaque(context.shape) && attempt.issues.length === 1
    const suspect = isVague && trials.settings.find(isSuspect)
    return suspect ? `${censor(issue)}. Check ${suspect.source}: ${suspect.cause}` : censor(issue)
  }
  const isSuspect = ({ cause, source }: Setting): boolean =>
    cause !== undefined &&
    context.prefixes.env !== '' &&
    !context.layers.some((layer) => layer.source === source)

  const problems = intoMissingSections(issues, input, issuesOf).map((issue) => {
    const key = keyOf(issue.path)
    if (!isMissing(input, issue.path)) {
      const source = sourceOf(issue.path)
      return { key, ...(source && { source }), message: describe(issue) }
    }
    const advice = key.endsWith('…') ? 'Not set' : `Not set. ${adviceFor(issue, context)}`
    return {
      key,
      message: SAYS_MISSING.test(issue.message) ? advice : `${advice}. ${censor(issue)}`,
    }
  })
  const left = attempt.issues.length - issues.length
  return left > 0
    ? [...problems, { key: '', message: `${left} more problems are not listed` }]
    : problems
}

/** Of a missing object a schema says only that it is missing. An empty one shows what to set. */
function intoMissingSections(
  issues: Issue[],
  input: Tree,
  issuesOf: (input: Tree) => Issue[],
): Finding[] {
  const filled = merge(input)
  let findings: Finding[] = issues
  for (let depth = 0; depth < DEEPEST_SECTION; depth++) {
    const missing = new Set(findings.filter(({ path }) => isMissing(filled, path)))
    if (missing.size === 0) break
    for (const { path } of missing) setAt(filled, path, {})
    const after = PathMap.of(issuesOf(merge(filled)))
    findings = findings.flatMap((issue): Finding[] => {
      if (!missing.has(issue)) return [issue]
      const within = [...after.below(issue.path)]
      const below = within.filter(({ path }) => path.length > issue.path.length)
      return below.length > 0 ? below : [{ ...issue, emptyWillDo: within.length === 0 }]
    })
  }
  return findings
}

function adviceFor({ path, message, emptyWillDo }: Finding, context: Context): string {
  const { env, cli } = context.prefixes
  const ways = (key: Path): string => `${variableFor(key, env)} or ${flagFor(key, cli)}`
  const shape = findKey(context.shape, path)?.shape ?? OPAQUE
  const isSection = isOpaque(shape)
    ? emptyWillDo && SAYS_MISSING.test(message)
    : shape.types.every((type) => type === 'object' || type === 'null')
  if (!isSection) return `Use ${ways(path)}`

  const [first] = leavesOf(shape, path)
  const anyKey = `${variableFor(path, env)}__<NAME> or ${flagFor(path, cli)}.<name>`
  const advice = `Use ${first ? ways(first.path) : anyKey}`
  if (!emptyWillDo) return `${advice}, with any other keys that it needs`
  return `${advice}, or put an empty object at ${keyOf(path)} in "defaults"`
}

/** A gap in a list is not missing in this sense: no variable or flag can fill it. */
function isMissing(input: Tree, path: Path): boolean {
  return valueAt(input, path) === undefined && !isInList(input, path)
}

function isInList(input: Tree, path: Path): boolean {
  let value: unknown = input
  return path.some((key) => {
    if (Array.isArray(value)) return true
    value = valueAt(value, [key])
    return false
  })
}

/** Where the value at a path came from. An object may have several sources. */
function createSourceFinder(
  layers: readonly Layer[],
  settings: PathMap<Setting>,
): (path: Path) => string {
  const filled = layers.filter(({ values }) => Object.keys(values).length > 0)
  const found = new PathMap<string>()
  return (path) => {
    const known = settings.above(path)?.source ?? found.at(path)[0]
    if (known !== undefined) return known
    const layer = filled.findLast(
      ({ values }) => valueAt(values, path) !== undefined || isInList(values, path),
    )
    const sources = [...(layer ? [layer] : []), ...settings.below(path)].map(({ source }) => source)
    const text = [...new Set(sources)].join(', ')
    found.add(path, text)
    return text
  }
}
