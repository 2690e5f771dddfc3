import { MAX_DEPTH } from '../../config/tree.js'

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

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length
}
