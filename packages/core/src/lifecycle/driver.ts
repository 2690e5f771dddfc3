import type { Hook } from './hooks.js'
import type { Failure } from './verdict.js'

/** What a request and a job do differently. A scope that has one ends by itself. */
export interface Driver {
  readonly kind: 'request' | 'job'
  /** The app has made its reply, or the job's function has settled. */
  readonly answered: boolean
  /** Whether to commit, now that the main work is over. */
  approves(failure: Failure | undefined): boolean
  /** Whether a reply has gone out that tells of success, whatever the rest of the work does. */
  toldSuccess(): boolean
  /** If not, `enter` only calls what it is given. */
  readonly isAmbient: boolean
  /** Runs the app's code with this scope as the ambient one, if that is on. */
  enter<T>(run: () => T): T
  /** Lets the reply go ahead of the `afterCommit` callbacks. */
  makeWay(): Promise<void> | undefined
  /** Takes a failure that has no caller left to reject. */
  report(error: unknown): void
  /** An instance with a commit hook was built. */
  onCommitHook(): void
  /** Something here or below can't be undone: a commit hook or, without one, the callbacks. */
  onCommitted(hook: Hook | undefined): void
  /** A container above has begun to shut down. */
  onShutdown(): void
  /** Shutdown has run out of time. */
  onCut(): void
  /** All is over. It gets the disposers' failure if nobody else awaited them. */
  onFinished(failure: Failure | undefined): void
}
