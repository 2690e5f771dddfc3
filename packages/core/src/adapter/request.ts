// A request as the driver of a unit of work. Its main work is the response and the tracked handlers.
// `commitment.ts` puts the commit ahead of the reply.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Readable } from 'node:stream'
import { runAsCurrent } from '../ambient/storage.js'
import {
  type Driver,
  type Failure,
  type HostedUnit,
  openUnit,
  type Scope,
  supply,
} from '../container/host.js'
import { expectRecord } from '../errors/arguments.js'
import { isThenable } from '../promises.js'
import { graceTimer, watchReply, whenStopped } from './aftermath.js'
import { Commitment } from './commitment.js'
import { type Connection, connectionOf, usableResponse } from './connections/index.js'
import type { Caller, Supplier } from './handlers.js'
import { type SavedHeaders, saveHeaders } from './headers.js'
import type { Settings } from './options.js'
import { shouldCommit } from './policy.js'
import { toError } from './thrown.js'

const REQUEST = Symbol('scopewire.request')
type Tagged = IncomingMessage & { [REQUEST]?: ManagedRequest }

/** The one that `scopePerRequest` opened last. A unit test's request has none. */
export function requestOf(req: Tagged | undefined): ManagedRequest | undefined {
  return req?.[REQUEST]
}

/** The request in this container, if an earlier `scopePerRequest` opened it. */
export function openedBy(req: Tagged | undefined, container: Scope): ManagedRequest | undefined {
  let request = requestOf(req)
  while (request && request.scope.parent !== container) request = request.outer
  return request
}

export abstract class ManagedRequest implements Driver {
  readonly kind = 'request'
  readonly res: ServerResponse
  readonly connection: Connection
  readonly unit: HostedUnit
  readonly scope: Scope
  /** The same request in a container that was mounted earlier, whose scope closes after this one. */
  readonly outer: ManagedRequest | undefined
  /** If not, `enter` does nothing, and the steps that every request takes skip it. */
  readonly isAmbient: boolean
  /** What went wrong before the reply. Never undefined once set, as falsy throws are wrapped. */
  error: unknown = undefined
  protected commitment: Commitment | undefined = undefined
  private readonly headers: SavedHeaders
  private ending: 'none' | 'delivered' | 'aborted' = 'none'
  /** The response holds the unit until this is set. */
  private over = false
  private grace: NodeJS.Timeout | undefined = undefined
  /** The grace ran out with no sign that the app had finished. */
  private abandoned = false

  constructor(
    readonly settings: Settings,
    private readonly req: Tagged,
    res: ServerResponse,
  ) {
    // All that can throw comes before the scope opens.
    this.res = usableResponse(req, res)
    this.connection = connectionOf(req, this.res)
    this.headers = saveHeaders(this.res)
    this.unit = openUnit(settings.container, this)
    this.scope = this.unit.scope
    this.outer = req[REQUEST]
    this.outer?.hold()
    this.isAmbient = settings.ambient === true || this.outer?.isAmbient === true
    req[REQUEST] = this
  }

  /** Answers a failed commit. The reply that it held has been discarded. */
  abstract answerFailure(error: unknown): void
  /** Where errors go when `onError` is not given. */
  protected abstract reportByDefault(error: unknown): void
  /** The client has left before the app's reply. Calls `responseOver` once nothing more will run. */
  protected abstract onAbort(): void

  /** Watches the response and supplies the inputs. Returns a promise only if those are async. */
  begin<Args extends unknown[]>(
    settings: Settings<Args>,
    ...args: Args
  ): Promise<void> | undefined {
    if (this.connection.isClosed) this.onClosed()
    else this.connection.onClose(this.onClosed.bind(this))
    if (!settings.inputs) return undefined
    const values = settings.inputs(...args)
    if (!isThenable(values)) return void this.supply(values)
    this.hold()
    return Promise.resolve(values)
      .then((late) => this.supply(late))
      .finally(() => this.release())
  }

  private supply(values: unknown): void {
    supply(this.scope, expectRecord('The inputs option, from its function,', values))
  }

  hold(): void {
    this.unit.hold()
  }

  release(): void {
    this.unit.release()
  }

  /**
   * Runs the app's code with `scope` as the ambient one, if that is on. Whatever we call needs this,
   * since a socket's events and a shared queue's callbacks may carry another request's scope.
   */
  enter<T>(run: () => T, scope: Scope = this.scope): T {
    if (this.settings.ambient) return runAsCurrent(scope, run)
    return this.outer ? this.outer.enter(run) : run()
  }

  /** Builds a handler from `scope` and has `caller` call it, with that scope as the ambient one. */
  runHandler(supply: Supplier, scope: Scope, caller: Caller): unknown {
    return this.isAmbient ? this.enter(() => supply(scope, caller), scope) : supply(scope, caller)
  }

  /** Whether the app has finished its reply, which a commit may still be holding. */
  get answered(): boolean {
    return this.commitment?.gate.ended === true || this.res.writableEnded
  }

  protected get aborted(): boolean {
    return this.ending === 'aborted'
  }

  /** Whether the client has left. The socket knows a moment before it says so. */
  get gone(): boolean {
    const { connection } = this
    if (this.ending === 'none' && connection.isClosed && connection.wasCutShort) this.onClosed()
    return this.aborted
  }

  /** Notes an error, which keeps whatever is not yet committing from being committed. */
  fail(error: unknown): void {
    if (!this.answered) this.error ??= error
    this.unit.fail(error)
    this.outer?.fail(error)
  }

  report(error: unknown): void {
    const { onError = (unheard) => this.reportByDefault(unheard) } = this.settings
    try {
      const result: unknown = this.enter(() => onError(error))
      if (isThenable(result)) result.then(undefined, (failure) => console.error(error, failure))
    } catch (failure) {
      console.error(error, failure)
    }
  }

  /** Runs `proceed` now or, if a commit is holding the reply, once that has gone out. */
  whenNotHeld(proceed: () => void): void {
    const holder = this.holder()
    // Another container's commit may begin as this one ends.
    if (holder) holder.gate.whenOpen(() => this.whenNotHeld(proceed))
    else proceed()
  }

  private holder(): Commitment | undefined {
    return this.commitment?.gate.holding ? this.commitment : this.outer?.holder()
  }

  onCommitHook(): void {
    if (this.res.writableEnded || this.over || !this.connection.expectsReply) return
    this.commitment ??= new Commitment(this, this.headers)
  }

  onCommitted(): void {}

  toldSuccess(): boolean {
    return this.ending === 'delivered' && this.policyAllows(this.error)
  }

  approves(failure: Failure | undefined): boolean {
    // Work that may be half done never commits, whatever the app's policy says of aborts.
    return !this.abandoned && this.policyAllows(failure && toError(failure.error))
  }

  private policyAllows(error: unknown): boolean {
    const { aborted } = this
    const { statusCode } = this.res
    // A handler may set another status after a timeout has answered.
    const sent = this.connection.sentStatus ?? statusCode
    const status = aborted ? Math.max(sent, statusCode) : sent
    return shouldCommit(this.settings, { status, error, aborted })
  }

  makeWay(): Promise<void> {
    return new Promise((resolve) => setImmediate(resolve))
  }

  onShutdown(): void {
    if (!this.connection.mayNeverEnd) return
    this.onClosed()
    this.responseOver()
  }

  onCut(): void {
    // Whichever container's commit is holding the reply, it must not get out.
    requestOf(this.req)?.holder()?.gate.drop()
    if (this.ending === 'none') this.connection.reset()
  }

  onFinished(disposers: Failure | undefined): void {
    if (disposers) this.report(disposers.error)
    this.outer?.release()
  }

  private onClosed(): void {
    if (this.ending !== 'none') return
    if (!this.connection.wasCutShort) {
      this.ending = 'delivered'
      this.unit.reviewCallbacks()
      this.responseOver()
      return
    }
    this.ending = 'aborted'
    this.hold()
    if (this.answered || !this.connection.expectsReply) this.responseOver()
    else this.awaitReply()
    this.enter(() => this.unit.abort())
    this.release()
  }

  /** Code that we can't track may still be making the reply. */
  private awaitReply(): void {
    this.whenGraceEnds(() => {
      this.abandoned = true
      this.stopWaiting()
    })
    const over = (): void => this.responseOver()
    watchReply(this.res, over, (source) => {
      this.holdForStream(source)
      over()
    })
    this.onAbort()
  }

  protected whenGraceEnds(expire: () => void): void {
    clearTimeout(this.grace)
    // In memory no client can leave. The app has given up, and the invocation is paid for by the ms.
    const ms = this.connection.kind === 'memory' ? 0 : this.settings.abortGraceMs
    if (!this.over) this.grace = graceTimer(ms, expire)
  }

  protected holdForStream(source: Readable): void {
    if (source.closed) return
    this.hold()
    whenStopped(source, this.settings.abortGraceMs, () => this.release())
  }

  /** Nothing untracked will use the scope any more. */
  responseOver(): void {
    this.abandoned = false
    if (this.grace !== undefined) clearTimeout(this.grace)
    this.stopWaiting()
  }

  private stopWaiting(): void {
    if (this.over) return
    this.over = true
    this.release()
  }
}
