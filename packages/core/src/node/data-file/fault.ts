import { MAX_DEPTH, TOO_MANY_VALUES } from '../../config/limits.js'

/** What is wrong with a file. The reason never quotes it, since any part may be a secret. */
export class Fault extends Error {
  constructor(
    reason: string,
    readonly line?: number,
    readonly key = '',
  ) {
    super(reason)
  }
}

export const TOO_DEEP = `Nested deeper than ${MAX_DEPTH} levels`
export const TOO_LARGE = `Has ${TOO_MANY_VALUES}`

export function lineAt(text: string, offset: number): number {
  let line = 1
  for (const _ of text.slice(0, offset).matchAll(/\r\n?|\n/g)) line++
  return line
}
