// For the keys whose type a schema doesn't state, or states several of.
import { tooManyTrials } from './limits.js'
import { PathMap } from './path-map.js'
import type { Issue } from './run-schema.js'
import type { Setting } from './text/setting.js'
import { type Path, type Tree, typeOf, valueAt } from './tree.js'
import { type Attempt, readingOf, type Trials } from './trials.js'

type Change = readonly [Setting, unknown]

const MAX_GUESSES = 1000

/** The first reading of each setting that the schema accepts. */
export function chooseReadings(trials: Trials): Attempt {
  const open = PathMap.of(trials.settings.filter(({ readings }) => readings.length > 1))
  let best = followIssues(trials, open)
  const guessed = new PathMap<true>()
  for (const { path } of best.issues) {
    if (trials.isSpent) break
    if (open.above(path) || guessed.at(path).length > 0) continue
    const suspects = [...open.below(path)]
    if (suspects.length === 0) continue
    guessed.add(path, true)
    best = guessBelow(trials, best, path, suspects)
  }
  return best
}

/** Moves each setting that an issue names on to its next reading. */
function followIssues(trials: Trials, open: PathMap<Setting>): Attempt {
  const misses = new Map<Setting, number[]>()
  let current = trials.run(new Map())
  for (;;) {
    const named = current.issues.filter(({ path }) => open.above(path))
    const issues = PathMap.of(named)
    const changes: Change[] = []
    for (const setting of new Set(named.flatMap(({ path }) => open.above(path) ?? []))) {
      const { path, readings } = setting
      const scores = misses.get(setting) ?? []
      if (scores.length === readings.length) continue
      misses.set(setting, scores)
      scores.push(closeness([...issues.below(path)], path))
      // When all fail, report the nearest: "too big" helps more than "expected a number".
      const allFail = scores.length === readings.length
      changes.push([
        setting,
        readings[allFail ? scores.indexOf(Math.max(...scores)) : scores.length],
      ])
    }
    if (changes.length === 0) return current
    if (trials.isSpent) throw tooManyTrials()
    current = trials.run(current.choice, changes)
  }
}

/** Best is a value of the right type, then a list with the fewest items of the wrong one. */
function closeness(issues: readonly Issue[], path: Path): number {
  const wrong = issues.filter((issue) => issue.wrongType)
  return wrong.some((issue) => issue.path.length === path.length) ? 0 : 1 / (1 + wrong.length)
}

/** A union of objects, or a `parse` that just throws, doesn't say which key below `path` is wrong. */
function guessBelow(trials: Trials, failed: Attempt, path: Path, suspects: Setting[]): Attempt {
  const here = PathMap.of([{ path }])
  const passes = ({ issues }: Attempt): boolean =>
    !issues.some((issue) => here.overlapping(issue.path))
  const isUntouched = (setting: Setting, { choice }: Attempt): boolean =>
    readingOf(setting, choice) === setting.readings[0]
  const likely = trials.run(
    failed.choice,
    suspects
      .filter((setting) => isUntouched(setting, failed))
      .map((setting) => [setting, likeliestReading(setting, trials.base)]),
  )

  let found = likely
  const guesses = variations(likely, suspects)
  for (let count = 0; !passes(found); count++) {
    const { value: changes } = guesses.next()
    if (!changes || count === MAX_GUESSES || trials.isSpent) return nearer(likely, failed)
    found = trials.run(likely.choice, changes)
  }
  // Text stays text where the schema takes it, so no guess is kept that isn't needed.
  for (const setting of suspects) {
    if (isUntouched(setting, found)) continue
    if (trials.isSpent) throw tooManyTrials()
    const asText = trials.run(found.choice, [[setting, setting.readings[0]]])
    if (passes(asText)) found = asText
  }
  return found
}

/** The likely reading usually gets past complaints about text to the real fault. */
function nearer(likely: Attempt, failed: Attempt): Attempt {
  const wrongTypes = ({ issues }: Attempt): number =>
    issues.filter((issue) => issue.wrongType).length
  return wrongTypes(likely) <= wrongTypes(failed) ? likely : failed
}

/** One of the same type as the value it replaces, else a number or boolean if it looks like one. */
function likeliestReading({ path, readings }: Setting, base: Tree): unknown {
  const types = readings.map(typeOf)
  const wanted = [typeOf(valueAt(base, path)), 'number', 'boolean']
  return readings[wanted.map((type) => types.indexOf(type)).find((index) => index >= 0) ?? 0]
}

/** Every other choice of readings, those with the fewest changes first. */
function* variations({ choice }: Attempt, suspects: Setting[]): Generator<Change[], undefined> {
  function* extend(changes: Change[], from: number, count: number): Generator<Change[]> {
    if (changes.length === count) return yield changes
    for (let index = from; index < suspects.length; index++) {
      const setting = suspects[index] as Setting
      for (const reading of setting.readings) {
        if (reading === readingOf(setting, choice)) continue
        yield* extend([...changes, [setting, reading]], index + 1, count)
      }
    }
  }
  for (let count = 1; count <= suspects.length; count++) yield* extend([], 0, count)
}
