// One request's life: its scope opens, and closes once the response is over and the tracked work
// has settled. `commitment.ts` puts the commit ahead of the reply.
import type { ServerResponse } from 'node:http'
import type { Readable } from 'node:stream'
import { runAsCurrent } from '../ambient/storage.js'
import { DONE } from '../container/commit.js'
import { isThenable } from '../container/hooks.js'
import { ManagedScope } from '../container/managed.js'
import { extrasOf, OPEN, type Scope } from '../container/model.js'
import { registerValues } from '../container/register.js'
import { abort } from '../container/shutdown.js'
import { expectRecord } from '../errors/arguments.js'
import { ResolutionError } from '../errors/errors.js'
import { graceTimer, watchReply, whenStopped } from './aftermath.js'
import { Commitment, type Committing } from './commitment.js'
import { isClosed, onClose, reset, wasCutShort } from './connection.js'
import { type SavedHeaders, saveHeaders } from './headers.js'
import type { Settings } from './options.js'
import { commitLate } from './verdict.js'

const REQUEST = Symbol('scopewire.request')
type Tagged = ServerResponse & { [REQUEST]?: ManagedRequest }

/** The request in this container, if an earlier `scopePerRequest` opened it. */
export function openedBy(res: Tagged, container: Scope): ManagedRequest | undefined {
  let request = res[REQUEST]
  while (request && request.scope.parent !== container) request = request.outer
  return request
}

export function requestOf(res: Tagged): ManagedRequest {
  const request = res[REQUEST]
  if (request) return request
  throw new ResolutionError(
    'NO_SCOPE',
    'This request has no scope. Mount scopePerRequest(container) ahead of this handler.',
  )
}

export abstract class ManagedRequest extends ManagedScope implements Committing {
  /** The same request in a container that was mounted earlier, whose scope closes after this one. */
  readonly outer: ManagedRequest | undefined
  /** What went wrong before the reply. Never undefined once set, as falsy throws are wrapped. */
  error: unknown = undefined
  protected aborted = false
  protected commitment: Commitment | undefined = undefined
  private readonly headers: SavedHeaders
  private holdsOuter: boolean
  private closed = false
  /** The response counts as one piece of work until this is set. */
  private over = false
  private grace: NodeJS.Timeout | undefined = undefined
  /** The grace ran out with no sign that the app had finished. */
  private abandoned = false

  constructor(
    readonly settings: Settings,
    readonly res: Tagged,
  ) {
    super(settings.container)
    this.outer = res[REQUEST]
    this.outer?.hold()
    this.holdsOuter = this.outer !== undefined
    res[REQUEST] = this
    this.headers = saveHeaders(res)
    this.work = 1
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
    if (isClosed(this.res)) this.onClosed()
    else onClose(this.res, () => this.onClosed())
    if (!settings.inputs) return undefined
    const values = settings.inputs(...args)
    if (!isThenable(values)) return void this.supply(values)
    this.hold()
    return Promise.resolve(values)
      .then((late) => this.supply(late))
      .finally(() => this.release())
  }

  private supply(values: unknown): void {
    registerValues(this.scope, expectRecord('The inputs option, from its function,', values))
  }

  /**
   * Runs the app's code with `scope` as the ambient one, if that is on. Whatever we call needs this,
   * since a socket's events and a shared queue's callbacks may carry another request's scope.
   */
  enter<T>(scope: Scope, run: () => T): T {
    if (this.settings.ambient) return runAsCurrent(scope, run)
    return this.outer ? this.outer.enter(this.outer.scope, run) : run()
  }

  /** Whether the app has finished its reply, which a commit may still be holding. */
  get replied(): boolean {
    return this.commitment?.gate.ended === true || this.res.writableEnded
  }

  /** Whether the client has left. The socket knows a moment before it says so. */
  get gone(): boolean {
    if (!this.closed && isClosed(this.res) && wasCutShort(this.res)) this.onClosed()
    return this.aborted
  }

  /** Notes an error, which keeps whatever is not yet committing from being committed. */
  fail(error: unknown): void {
    if (!this.replied) this.error ??= error
    extrasOf(this.scope).failure ??= { error }
    this.outer?.fail(error)
  }

  report(error: unknown): void {
    const { onError = (unheard) => this.reportByDefault(unheard) } = this.settings
    try {
      const result: unknown = this.enter(this.scope, () => onError(error))
      if (isThenable(result)) result.then(undefined, (failure) => console.error(error, failure))
    } catch (failure) {
      console.error(error, failure)
    }
  }

  /** Runs `proceed` now, or after a pending commit if that succeeds. */
  afterCommit(proceed: () => void): void {
    const holder = this.holder()
    // Another container's commit may begin as this one ends.
    if (holder) holder.gate.whenOpen(() => this.afterCommit(proceed))
    else proceed()
  }

  private holder(): Commitment | undefined {
    return this.commitment?.gate.holding ? this.commitment : this.outer?.holder()
  }

  override commitHookAdded(): void {
    if (this.res.writableEnded || this.over) return
    this.commitment ??= new Commitment(this, this.headers)
  }

  override cut(): Promise<void> {
    // Whichever container's commit is holding the reply, it must not get out.
    requestOf(this.res).holder()?.gate.drop()
    if (!this.closed) reset(this.res)
    return this.enter(this.scope, () => super.cut())
  }

  private onClosed(): void {
    if (this.closed) return
    this.closed = true
    if (!wasCutShort(this.res)) {
      this.responseOver()
      return
    }
    this.aborted = true
    this.hold()
    if (this.replied) this.responseOver()
    else this.awaitReply()
    this.enter(this.scope, () => abort(this.scope))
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
    if (!this.over) this.grace = graceTimer(this.settings.abortGraceMs, expire)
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

  protected onIdle(): void {
    // A disposal that began elsewhere reports its own failures.
    if (this.scope.phase !== OPEN) this.close().catch(() => {})
    else if (this.settings.ambient || this.outer) this.enter(this.scope, () => this.finish())
    else this.finish()
  }

  private finish(): void {
    const { scope } = this
    // Work that may be half done never commits, whatever the app's policy says of aborts.
    const committing =
      scope.hooks && !this.abandoned ? commitLate(scope, this.settings, this.res.statusCode) : DONE
    if (committing === DONE) {
      const closing = this.close()
      if (closing !== DONE) closing.catch((error) => this.report(error))
      return
    }
    this.hold()
    committing.catch((error) => this.report(error)).finally(() => this.release())
  }

  protected override close(): Promise<void> {
    const closing = super.close()
    if (this.holdsOuter) closing.catch(() => {}).then(() => this.releaseOuter())
    return closing
  }

  private releaseOuter(): void {
    if (this.holdsOuter) this.outer?.release()
    this.holdsOuter = false
  }
}
