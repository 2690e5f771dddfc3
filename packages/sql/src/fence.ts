import { isConflict } from './conflict.js'
import { ignore, notCommitted, type Reason, tooLate } from './errors.js'
import type { Server } from './servers.js'
import { controlsTransaction, mayCommit } from './statements.js'

type Send<Result> = () => PromiseLike<Result>
export type Verdict = 'commit' | 'rollback'

/**
 * Stands between one transaction and its users. Each runner routes its library's statements through
 * here, so that none runs outside the transaction, and COMMIT is sent only if it can succeed.
 */
export class Fence {
  private open = true
  /** Why the transaction can't be committed any more. */
  private fault: Error | undefined = undefined
  /** The first error, or a conflict, since a statement last succeeded. Others only follow from it. */
  private failure: unknown = undefined
  private verdict: Verdict | undefined = undefined
  private pending = 0
  private onIdle: (() => void)[] | undefined = undefined
  private lastInLine: Promise<unknown> | undefined
  private closers: Set<() => unknown> | undefined

  /** `sendOwn` runs a statement in the transaction, without passing through the fence. */
  constructor(
    private readonly server: Server,
    private readonly sendOwn: (sql: string) => PromiseLike<unknown>,
  ) {}

  /** Runs the users' work. It resolves if COMMIT should follow, and rejects for ROLLBACK. */
  async around(work: Send<unknown>): Promise<void> {
    try {
      if (this.server.mark) await this.mark()
      await work()
    } catch (error) {
      await this.beforeRollback()
      throw error
    }
    const deciding = this.afterWork()
    if (deciding) await deciding
  }

  /** `beforeCommit`, which returns no promise if there is nothing to wait for. */
  afterWork(): Promise<void> | undefined {
    if (this.server.check || this.closers || this.pending > 0) return this.beforeCommit()
    return void this.decide()
  }

  async mark(): Promise<void> {
    if (this.server.mark) await this.sendOwn(this.server.mark)
  }

  async beforeCommit(): Promise<void> {
    await this.shut()
    if (this.server.check && !this.fault) {
      try {
        await this.sendOwn(this.server.check)
      } catch (error) {
        const failed = this.server.blocksAfterFailure && this.failure !== undefined
        this.spoil(failed ? 'failed' : 'ended', failed ? this.failure : error)
      }
    }
    this.decide()
  }

  private decide(): void {
    this.open = false
    this.verdict = this.fault ? 'rollback' : 'commit'
    if (this.fault) throw this.fault
  }

  async beforeRollback(): Promise<void> {
    await this.shut()
    this.verdict = 'rollback'
  }

  /** True once, for the ending that was decided: the library's call, as opposed to a user's. */
  takeVerdict(ending: Verdict): boolean {
    if (this.verdict !== ending) return false
    this.verdict = undefined
    return true
  }

  /** Rules out the commit and any further statement. Gives the error that says why. */
  spoil(reason: Reason, cause: unknown = this.failure): Error {
    // A conflict outranks what it led to, so that `retry` can see it.
    if (!this.fault || reason === 'conflict') this.fault = notCommitted(reason, cause)
    return this.fault
  }

  /** For a user's call that would end the transaction. A late one changes nothing. */
  endedByHand(): Error {
    return this.open ? this.spoil('byHand') : tooLate()
  }

  /** Why a statement must not be sent, if so. */
  refusal(sql = ''): Error | undefined {
    if (!this.open) return tooLate()
    return controlsTransaction(sql) ? this.spoil('byHand') : this.fault
  }

  admit(sql?: string): void {
    const refusal = this.refusal(sql)
    if (refusal) throw refusal
  }

  /** Sends a statement at once. The transaction doesn't end before it has settled. */
  send<Result>(sql: string, send: Send<Result>): Promise<Result> {
    const refusal = this.refusal(sql)
    return refusal ? Promise.reject(refusal) : this.watch(send)
  }

  /**
   * Sends a statement after those before it. In a driver's own queue it couldn't be stopped if one
   * of them lost the transaction.
   */
  sendInTurn<Result>(sql: string, send: Send<Result>): Promise<Result> {
    return this.send(sql, () => {
      const attempt = () => this.attempt(sql, send)
      const turn = this.lastInLine?.then(attempt, attempt) ?? attempt()
      this.lastInLine = turn
      return turn
    })
  }

  /** `close` runs when the users' work is over, before their last statements are waited for. */
  atEnd(close: () => unknown): () => void {
    this.closers ??= new Set()
    this.closers.add(close)
    return () => this.closers?.delete(close)
  }

  /** Counts a statement that has been admitted, until that is told how it ended. */
  beginStatement(): Statement {
    this.pending++
    return new Statement(this, this.failure)
  }

  private async watch<Result>(send: Send<Result>): Promise<Result> {
    const statement = this.beginStatement()
    let result: Result
    try {
      result = await send()
    } catch (error) {
      statement.failed(error)
      throw error
    }
    statement.succeeded()
    return result
  }

  onSuccess(earlierFailure: unknown): void {
    // Only a statement that came after a failure shows that it was put right.
    if (this.failure === earlierFailure) this.failure = undefined
    this.onSettled()
  }

  onFailure(error: unknown): void {
    if (this.failure === undefined || isConflict(error)) this.failure = error
    if (this.endsTransaction(error)) this.spoil('conflict', error)
    if (!this.open) this.spoil('unawaited')
    this.onSettled()
  }

  private onSettled(): void {
    if (--this.pending > 0 || this.onIdle === undefined) return
    for (const resolve of this.onIdle.splice(0)) resolve()
  }

  private async attempt<Result>(sql: string, send: Send<Result>): Promise<Result> {
    if (this.fault) throw this.fault
    try {
      const result = await send()
      if (this.server.probe && mayCommit(sql)) await this.probe('ended')
      return result
    } catch (error) {
      if (this.endsTransaction(error)) this.spoil('conflict', error)
      else await this.probe('failed', error)
      throw error
    }
  }

  private endsTransaction(error: unknown): boolean {
    return !this.server.blocksAfterFailure && !isConflict(this.fault) && isConflict(error)
  }

  /** What else ends a transaction depends on the server and its settings, so it is asked. */
  private async probe(reason: Reason, cause?: unknown): Promise<void> {
    try {
      for (const sql of this.server.probe ?? []) await this.sendOwn(sql)
    } catch {
      this.spoil(reason, cause)
    }
  }

  private async shut(): Promise<void> {
    this.open = false
    if (this.closers) {
      const closers = [...this.closers]
      this.closers = undefined
      await Promise.all(closers.map((close) => Promise.resolve().then(close).catch(ignore)))
    }
    if (this.pending === 0) return
    await new Promise<void>((resolve) => {
      this.onIdle = [...(this.onIdle ?? []), resolve]
    })
  }
}

export class Statement {
  constructor(
    private readonly fence: Fence,
    private readonly earlierFailure: unknown,
  ) {}

  succeeded(): void {
    this.fence.onSuccess(this.earlierFailure)
  }

  failed(error: unknown): void {
    this.fence.onFailure(error)
  }
}
