import type { ConfigSchema } from './options.js'
import { type Issue, runSchema, type Verdict } from './run-schema.js'
import { type Setting, toBoolean } from './setting.js'
import { typeOf } from './shape.js'
import { merge, type Path, setAt, startsWith, type Tree, valueAt } from './tree.js'

/** For each setting, the index of the reading in use. */
type Choice = readonly number[]

export interface Attempt extends Verdict {
  choice: Choice
  input: Tree
}

interface Search {
  base: Tree
  settings: readonly Setting[]
  attempt(choice: Choice): Attempt
}

const MAX_GUESSES = 1000

/** Finds what each setting's text means by asking the schema: the first reading that it accepts. */
export function chooseReadings(
  schema: ConfigSchema,
  base: Tree,
  settings: readonly Setting[],
): Attempt {
  const attempt = (choice: Choice): Attempt => {
    const input = merge(base)
    for (const [index, { path, readings }] of settings.entries()) {
      setAt(input, path, readings[choice[index] ?? 0])
    }
    // A copy, since a schema may change what it is given.
    return { choice, input, ...runSchema(schema, merge(input)) }
  }
  const search = { base, settings, attempt }

  let best = followIssues(search)
  const vague = new Map(best.issues.map(({ path }) => [JSON.stringify(path), path]))
  for (const path of vague.values()) best = guessBelow(search, best, path)
  return keepFalseFalse(search, best)
}

/** Moves each setting that an issue names on to its next reading. */
function followIssues({ settings, attempt }: Search): Attempt {
  const misses = settings.map((): number[] => [])
  let current = attempt(settings.map(() => 0))
  for (;;) {
    const { choice, issues } = current
    const next = settings.map(({ path, readings }, index) => {
      const own = issues.filter((issue) => startsWith(issue.path, path))
      const scores = misses[index] ?? []
      if (own.length === 0 || scores.length === readings.length) return choice[index] ?? 0
      scores.push(closeness(own, path))
      // When all fail, report the nearest: "too big" helps more than "expected a number".
      return scores.length < readings.length ? scores.length : scores.indexOf(Math.max(...scores))
    })
    if (next.every((reading, index) => reading === choice[index])) return current
    current = attempt(next)
  }
}

/** Best is a value of the right type, then a list with the fewest items of the wrong one. */
function closeness(issues: readonly Issue[], path: Path): number {
  const wrong = issues.filter((issue) => issue.wrongType)
  return wrong.some((issue) => issue.path.length === path.length) ? 0 : 1 / (1 + wrong.length)
}

/** A union of objects, or a `parse` that just throws, doesn't say which key below `path` is wrong. */
function guessBelow({ base, settings, attempt }: Search, failed: Attempt, path: Path): Attempt {
  const passes = ({ issues }: Attempt): boolean =>
    !issues.some((issue) => startsWith(issue.path, path) || startsWith(path, issue.path))
  const suspects = [...settings.entries()].filter(
    ([, setting]) => setting.path.length > path.length && startsWith(setting.path, path),
  )
  if (suspects.length === 0) return failed

  const likely = [...failed.choice]
  for (const [index, setting] of suspects) likely[index] ||= likeliestReading(setting, base)

  // Each guess costs a pass over every setting.
  let guessesLeft = Math.min(MAX_GUESSES, Math.ceil((100 * MAX_GUESSES) / settings.length))
  for (let changes = 0; changes <= suspects.length; changes++) {
    for (const choice of variations(likely, suspects, changes)) {
      if (guessesLeft-- === 0) return nearer(attempt(likely), failed)
      let found = attempt(choice)
      if (!passes(found)) continue
      for (const [index] of suspects) {
        const asText = found.choice[index] ? attempt(found.choice.with(index, 0)) : found
        if (passes(asText)) found = asText
      }
      return found
    }
  }
  return nearer(attempt(likely), failed)
}

/** The likely reading usually gets past complaints about text to the real fault. */
function nearer(likely: Attempt, failed: Attempt): Attempt {
  const wrongTypes = ({ issues }: Attempt): number =>
    issues.filter((issue) => issue.wrongType).length
  return wrongTypes(likely) <= wrongTypes(failed) ? likely : failed
}

/** One of the same type as the value it replaces, else a number or boolean if it looks like one. */
function likeliestReading({ path, readings }: Setting, base: Tree): number {
  const types = readings.map(typeOf)
  const wanted = [typeOf(valueAt(base, path)), 'number', 'boolean']
  return wanted.map((type) => types.indexOf(type)).find((index) => index >= 0) ?? 0
}

/** Every choice that differs from `choice` in exactly `changes` of the suspects. */
function* variations(
  choice: Choice,
  suspects: [number, Setting][],
  changes: number,
): Generator<Choice> {
  if (changes === 0) {
    yield choice
    return
  }
  for (const [position, [index, { readings }]] of suspects.entries()) {
    for (const reading of readings.keys()) {
      if (reading === choice[index]) continue
      yield* variations(choice.with(index, reading), suspects.slice(position + 1), changes - 1)
    }
  }
}

/** `z.coerce.boolean()` accepts the text "false", and makes it true. */
function keepFalseFalse({ settings, attempt }: Search, accepted: Attempt): Attempt {
  let best = accepted
  for (const [index, { path, readings }] of settings.entries()) {
    if (valueAt(best.output, path) !== true || toBoolean(String(readings[0])) !== false) continue
    const retried = attempt(best.choice.with(index, Math.max(0, readings.indexOf(false))))
    if (valueAt(retried.output, path) === false) best = retried
  }
  return best
}
