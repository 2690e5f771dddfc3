// Ties a request's reply to its commit. Only a request that has built a commit hook has one.
import { DONE } from '../promises.js'
import { Gate, type Gatekeeper } from './gate.js'
import { discardReply, type SavedHeaders, setServerError } from './headers.js'
import { notCommitted, shouldCommit } from './policy.js'
import type { ManagedRequest } from './request.js'
import { toError } from './thrown.js'

export class Commitment implements Gatekeeper {
  readonly gate: Gate

  constructor(
    private readonly request: ManagedRequest,
    private readonly headers: SavedHeaders,
  ) {
    this.gate = new Gate(request.res, request.connection, this, request)
  }

  /** Starts the commit if there is one to make and a reply of this status should make it. */
  start(status: number): Promise<void> | undefined {
    const { request } = this
    const { unit, settings } = request
    if (!unit.owesCommit || unit.verdict.commitFailure) return undefined
    const result = { status, error: request.error, aborted: request.gone }
    try {
      return request.enter(() => (shouldCommit(settings, result) ? unit.commitWhole() : undefined))
    } catch (error) {
      unit.failCommit(error)
      return Promise.reject(error)
    }
  }

  beforeReply(status: number): Promise<void> | undefined {
    // An error handler may set a status after the real one has left. The worse of the two decides.
    const sent = this.request.connection.sentStatus ?? status
    const committing = this.start(Math.max(sent, status))
    if (committing) return committing === DONE ? undefined : committing
    return this.request.unit.owesCommit ? this.rollBack(sent, status) : undefined
  }

  /** Gives up the commit, and keeps the reply from passing for a success. */
  private rollBack(sent: number, status: number): Promise<void> | undefined {
    const { request } = this
    const { res, unit } = request
    const { commitFailure } = unit.verdict
    unit.veto()
    if (sent >= 300 || request.gone) return undefined
    // An app's own policy may roll back and still answer 200.
    if (request.settings.shouldCommit && !commitFailure && sent === status) return undefined
    const error = notCommitted(sent, commitFailure?.error ?? request.error)
    if (res.headersSent) return Promise.reject(error)
    setServerError(res)
    request.report(error)
    return undefined
  }

  replyFailed(thrown: unknown): void {
    const { request } = this
    const error = toError(thrown)
    if (this.discard(error)) request.enter(() => request.answerFailure(error))
    else request.report(error)
  }

  /** Takes back the reply of a failed commit. False if it is too late to send another. */
  discard(error: unknown): boolean {
    const { request } = this
    const { res, gone } = request
    const answerable = !gone && !res.headersSent
    if (answerable) this.gate.reopen()
    request.unit.failCommit(error)
    request.fail(error)
    if (answerable) discardReply(res, this.headers)
    else if (!gone) request.connection.reset()
    return answerable
  }
}
