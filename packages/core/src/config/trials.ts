import { checkCount, MAX_TRIED_VALUES } from './limits.js'
import type { ConfigSchema } from './options.js'
import { runSchema, type Verdict } from './run-schema.js'
import type { Setting } from './text/setting.js'
import { copy, countValues, merge, setAt, type Tree } from './tree.js'

const FEWEST_RUNS = 12
const MOST_RUNS = 5000

/** What to give the schema for a setting, where that is not its first reading. */
export type Choice = ReadonlyMap<Setting, unknown>

export interface Attempt extends Verdict {
  choice: Choice
}

/** Runs a schema on one input with different readings, and keeps the total work linear. */
export class Trials {
  #runsLeft: number

  constructor(
    readonly schema: ConfigSchema,
    readonly base: Tree,
    readonly settings: readonly Setting[],
  ) {
    const size = countValues(this.inputFor(new Map()))
    checkCount(size, 'The configuration')
    this.#runsLeft = Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, MAX_TRIED_VALUES / size))
  }

  get isSpent(): boolean {
    return this.#runsLeft <= 0
  }

  /** A fresh copy, since a schema may change what it is given. */
  inputFor(choice: Choice): Tree {
    const input = merge(this.base)
    for (const setting of this.settings) {
      setAt(input, setting.path, copy(readingOf(setting, choice)))
    }
    return input
  }

  run(choice: Choice, changes: Iterable<readonly [Setting, unknown]> = []): Attempt {
    this.#runsLeft--
    const changed = new Map([...choice, ...changes])
    return { choice: changed, ...runSchema(this.schema, this.inputFor(changed)) }
  }
}

export function readingOf(setting: Setting, choice: Choice): unknown {
  return choice.has(setting) ? choice.get(setting) : setting.readings[0]
}
