// A schema can accept text and still lose it, by a fallback, a union's other branch or a coercion.
import { EMPTY, INEXACT } from './text/causes.js'
import { losesDigits, nearBoolean } from './text/scalars.js'
import type { Setting } from './text/setting.js'
import { mapLeaves, sameValue, valueAt } from './tree.js'
import { type Attempt, readingOf, type Trials } from './trials.js'

const FALSE_AS_TRUE =
  'Looks like false, but the schema would make it true. Check its spelling, and declare it a boolean'

/** Replaces each reading that the schema ignores by one that it gives back. */
export function recoverSwallowed(trials: Trials, accepted: Attempt): Attempt {
  const isLost = ({ path, readings }: Setting): boolean =>
    readings.length > 1 &&
    !readings.some((reading) => sameValue(reading, valueAt(accepted.output, path)))
  let lost = ignored(trials, accepted, trials.settings.filter(isLost))

  const recovered = new Map<Setting, unknown>()
  for (let index = 1; lost.length > 0; index++) {
    lost = lost.filter((setting) => index < setting.readings.length && !recovered.has(setting))
    const outputs = outputsWith(trials, accepted, lost, ({ readings }) => readings[index])
    for (const [setting, output] of outputs) {
      const reading = setting.readings[index]
      if (sameValue(output, reading)) recovered.set(setting, reading)
    }
  }
  const retried = recovered.size > 0 ? trials.run(accepted.choice, recovered) : accepted
  return retried.issues.length === 0 ? retried : accepted
}

/** The text that a conversion of the user's, such as `Number`, turned into something else. */
export function findMisread(trials: Trials, accepted: Attempt): Map<Setting, string> {
  const outputOf = ({ path }: Setting): unknown => valueAt(accepted.output, path)
  const turned = (matches: (text: string, output: unknown) => boolean): Setting[] =>
    trials.settings.filter((setting) =>
      somePair(readingOf(setting, accepted.choice), outputOf(setting), matches),
    )

  const rounded = turned((text, output) => output === Number(text) && losesDigits(text))
  const flipped = turned((text, output) => output === true && nearBoolean(text) === false)
  const zeroed = turned((text, output) => output === 0 && text.trim() === '')
  // Zero is right for empty text where it is the default too.
  const unset = outputsWith(trials, accepted, zeroed, () => undefined)
  return new Map([
    ...rounded.map((setting) => [setting, INEXACT] as const),
    ...ignored(trials, accepted, flipped).map((setting) => [setting, FALSE_AS_TRUE] as const),
    ...zeroed
      .filter((setting) => unset.get(setting) !== 0)
      .map((setting) => [setting, EMPTY] as const),
  ])
}

function somePair(
  input: unknown,
  output: unknown,
  matches: (text: string, output: unknown) => boolean,
): boolean {
  if (typeof input === 'string') return matches(input, output)
  if (!Array.isArray(input) || !Array.isArray(output)) return false
  return (
    input.length === output.length && input.some((item, at) => somePair(item, output[at], matches))
  )
}

/** The settings for which other text gives the same output. */
function ignored(trials: Trials, accepted: Attempt, settings: Setting[]): Setting[] {
  const outputs = outputsWith(trials, accepted, settings, (setting) =>
    mapLeaves(readingOf(setting, accepted.choice), (leaf) =>
      typeof leaf === 'string' ? `x${leaf}` : leaf,
    ),
  )
  return [...outputs]
    .filter(([{ path }, output]) => sameValue(output, valueAt(accepted.output, path)))
    .map(([setting]) => setting)
}

/** Each setting's output when it is changed, if that is accepted. All are tried at once, then by halves. */
function outputsWith(
  trials: Trials,
  { choice }: Attempt,
  settings: Setting[],
  change: (setting: Setting) => unknown,
): Map<Setting, unknown> {
  const outputs = new Map<Setting, unknown>()
  function tryAll(group: Setting[]): void {
    const changes = group.map((setting) => [setting, change(setting)] as const)
    const { output, issues } = trials.run(choice, changes)
    if (issues.length === 0) {
      for (const setting of group) outputs.set(setting, valueAt(output, setting.path))
    } else if (group.length > 1 && !trials.isSpent) {
      tryAll(group.slice(0, group.length / 2))
      tryAll(group.slice(group.length / 2))
    }
  }
  if (settings.length > 0) tryAll(settings)
  return outputs
}
