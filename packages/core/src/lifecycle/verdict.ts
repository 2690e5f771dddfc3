import type { Outcome } from '../types/index.js'

/** A box, since anything may be thrown, `undefined` too. */
export interface Failure {
  readonly error: unknown
}

/** How a unit's work stands. It never changes: each transition gives another. */
export class Verdict {
  static readonly UNDECIDED = new Verdict()
  /** Shared, so that a request which simply succeeds allocates none. */
  private static readonly COMMITTED = Verdict.UNDECIDED.with({ committed: true })

  /** A commit has run every hook that there was. */
  readonly committed: boolean = false
  /** No further hook may commit. */
  readonly vetoed: boolean = false
  /** The client has left, or shutdown has cut the work short. */
  readonly aborted: boolean = false
  readonly cutShort: boolean = false
  /** The first thing that went wrong. */
  readonly failure: Failure | undefined = undefined
  /** Why it can never commit. */
  readonly commitFailure: Failure | undefined = undefined

  get mayCommit(): boolean {
    return !this.vetoed && this.commitFailure === undefined
  }

  get ok(): boolean {
    return this.committed && !this.cutShort && this.failure === undefined
  }

  commit(): Verdict {
    return this === Verdict.UNDECIDED ? Verdict.COMMITTED : this.with({ committed: true })
  }

  /** It closes with a hook that came after the commit, and never ran. */
  leaveIncomplete(): Verdict {
    return this.with({ committed: false })
  }

  veto(): Verdict {
    return this.with({ vetoed: true })
  }

  /** A transaction had to end without a commit that nobody had vetoed. */
  rollBack(error: unknown): Verdict {
    return this.with({ commitFailure: { error } })
  }

  abort(): Verdict {
    return this.with({ aborted: true })
  }

  cut(): Verdict {
    return this.with({ vetoed: true, aborted: true, cutShort: true })
  }

  fail(error: unknown): Verdict {
    return this.failure ? this : this.with({ failure: { error } })
  }

  failCommit(error: unknown): Verdict {
    return this.fail(error).with({ commitFailure: { error } })
  }

  outcome(ok: boolean, committed: boolean): Outcome {
    const { aborted, failure } = this
    return failure ? { ok, committed, aborted, error: failure.error } : { ok, committed, aborted }
  }

  private with(changes: Partial<Verdict>): Verdict {
    return Object.assign(new Verdict(), this, changes)
  }
}
