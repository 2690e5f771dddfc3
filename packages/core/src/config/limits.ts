import { ConfigError } from '../errors/errors.js'

export const MAX_DEPTH = 100

/** Parsing this many values of YAML, the costliest input, fits a heap of 512 MB. */
export const MAX_VALUES = 200_000

export const TOO_MANY_VALUES = 'more than the limit of 200,000 values'

export function checkCount(values: number, subject: string): void {
  if (values <= MAX_VALUES) return
  throw new ConfigError('INVALID_CONFIG', `${subject} has ${TOO_MANY_VALUES}.`)
}

export function checkDepth(depth: number): void {
  if (depth <= MAX_DEPTH) return
  const message = `The configuration contains itself, or is nested deeper than ${MAX_DEPTH} levels.`
  throw new ConfigError('INVALID_CONFIG', message)
}

/** How many values a schema may be shown in all, over the runs that find out its types. */
export const MAX_TRIED_VALUES = 1_000_000

export function tooManyTrials(): ConfigError {
  const message =
    'Finding the types of these settings reached the limit on trials, 1,000,000 values in all. Give a Zod, Valibot or ArkType schema itself, which states them.'
  return new ConfigError('INVALID_CONFIG', message)
}
