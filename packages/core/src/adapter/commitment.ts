// Ties a request's reply to its commit. Only a request that has built a commit hook has one.
import type { ServerResponse } from 'node:http'
import { commit, DONE } from '../container/commit.js'
import { hasPendingCommit } from '../container/hooks.js'
import { CLOSING, extrasOf, type Scope } from '../container/model.js'
import { reset, sentStatus } from './connection.js'
import { Gate, type Gatekeeper } from './gate.js'
import { discardReply, type SavedHeaders, setServerError } from './headers.js'
import type { Settings } from './options.js'
import { toError } from './thrown.js'
import { notCommitted, shouldCommit } from './verdict.js'

export interface Committing {
  readonly scope: Scope
  readonly res: ServerResponse
  readonly settings: Settings
  readonly error: unknown
  readonly gone: boolean
  enter<T>(scope: Scope, run: () => T): T
  hold(): void
  release(): void
  fail(error: unknown): void
  report(error: unknown): void
  answerFailure(error: unknown): void
}

export class Commitment implements Gatekeeper {
  readonly gate: Gate

  constructor(
    private readonly request: Committing,
    private readonly headers: SavedHeaders,
  ) {
    this.gate = new Gate(request.res, this, request)
  }

  /** Whether a success reply now would claim work that is not committed, and not vetoed. */
  get owed(): boolean {
    const { scope } = this.request
    const { vetoed, committing, commitFailure, succeeded } = extrasOf(scope)
    if (vetoed) return false
    if (committing || commitFailure || hasPendingCommit(scope)) return true
    return scope.phase >= CLOSING && !succeeded
  }

  /** Starts the commit if there is one to make and a reply of this status should make it. */
  start(status: number): Promise<void> | undefined {
    const { request } = this
    const { scope } = request
    const extras = extrasOf(scope)
    if (!this.owed || extras.commitFailure) return undefined
    const result = { status, error: request.error, aborted: request.gone }
    try {
      return request.enter(scope, () =>
        shouldCommit(request.settings, result) ? commit(scope) : undefined,
      )
    } catch (error) {
      extras.commitFailure = { error }
      return Promise.reject(error)
    }
  }

  beforeReply(status: number): Promise<void> | undefined {
    // An error handler may set a status after the real one has left. The worse of the two decides.
    const sent = sentStatus(this.request.res) ?? status
    const committing = this.start(Math.max(sent, status))
    if (committing) return committing === DONE ? undefined : committing
    return this.owed ? this.rollBack(sent, status) : undefined
  }

  /** Gives up the commit, and keeps the reply from passing for a success. */
  private rollBack(sent: number, status: number): Promise<void> | undefined {
    const { request } = this
    const { res } = request
    const extras = extrasOf(request.scope)
    extras.vetoed = true
    if (sent >= 300 || request.gone) return undefined
    // An app's own policy may roll back and still answer 200.
    if (request.settings.shouldCommit && !extras.commitFailure && sent === status) return undefined
    const error = notCommitted(sent, extras.commitFailure?.error ?? request.error)
    if (res.headersSent) return Promise.reject(error)
    setServerError(res)
    request.report(error)
    return undefined
  }

  replyFailed(thrown: unknown): void {
    const { request } = this
    const error = toError(thrown)
    if (this.discard(error)) request.enter(request.scope, () => request.answerFailure(error))
    else request.report(error)
  }

  /** Takes back the reply of a failed commit. False if it is too late to send another. */
  discard(error: unknown): boolean {
    const { request } = this
    const { res, gone } = request
    const answerable = !gone && !res.headersSent
    if (answerable) this.gate.reopen()
    extrasOf(request.scope).commitFailure = { error }
    request.fail(error)
    if (answerable) discardReply(res, this.headers)
    else if (!gone) reset(res)
    return answerable
  }
}
