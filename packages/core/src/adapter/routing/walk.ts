import type { Entry } from './entries.js'
import type { Params } from './matcher.js'
import type { Path } from './path.js'

export interface Match<Handler> {
  readonly handlers: readonly Handler[]
  readonly params: Params
}

/** One request's way through the entries. Each runs once at most. */
export class Walk<Handler> {
  private readonly taken: boolean[] = []
  private index = 0
  private method: string | undefined = undefined
  private target: string | undefined = undefined
  private paths: readonly Path[] = []

  constructor(
    private readonly entries: readonly Entry<Handler>[],
    /** Every way in which the request's present path may be read. */
    private readonly readPaths: () => readonly Path[],
  ) {}

  /** The next entry that matches the request as it is now. */
  next(method: string, target: string): Match<Handler> | undefined {
    if (method !== this.method || target !== this.target) {
      // A rewritten request starts over, or a rewrite would lead past the guards listed before it.
      this.paths = this.readPaths()
      this.method = method
      this.target = target
      this.index = 0
    }
    const upper = method.toUpperCase()
    for (; this.index < this.entries.length; this.index++) {
      const { match, methods, handlers } = this.entries[this.index] as Entry<Handler>
      if (this.taken[this.index] || (methods && !methods.has(upper))) continue
      for (const path of this.paths) {
        const params = match(path)
        if (!params) continue
        this.taken[this.index] = true
        return { handlers, params }
      }
    }
    return undefined
  }
}
