// One request's life: its scope opens, commits before the reply is complete, and closes once the
// response is over and the tracked work has settled.
import type { ServerResponse } from 'node:http'
import type { Readable } from 'node:stream'
import { storage } from '../ambient/storage.js'
import { commit, DONE } from '../container/commit.js'
import { hasPendingCommit, isThenable } from '../container/hooks.js'
import { ManagedScope } from '../container/managed.js'
import { CLOSING, extrasOf, OPEN, type Scope } from '../container/model.js'
import { registerValues } from '../container/register.js'
import { abort } from '../container/shutdown.js'
import { ScopewireError } from '../errors/errors.js'
import { graceTimer, watchReply, whenStopped } from './aftermath.js'
import { isClosed, onClose, reset, wasCutShort } from './connection.js'
import { Gate, type Gatekeeper } from './gate.js'
import { discardReply, type SavedHeaders, saveHeaders, setServerError } from './headers.js'
import type { Settings } from './options.js'
import { toError } from './thrown.js'
import { notCommitted, shouldCommit } from './verdict.js'

const REQUEST = Symbol('scopewire.request')
type Tagged = ServerResponse & { [REQUEST]?: ManagedRequest }

/** The request's scope from this container, if an earlier `scopePerRequest` opened one. */
export function openedBy(res: Tagged, container: Scope): Scope | undefined {
  let request = res[REQUEST]
  while (request && request.scope.parent !== container) request = request.outer
  return request?.scope
}

export function requestOf(res: Tagged): ManagedRequest {
  const request = res[REQUEST]
  if (request) return request
  throw new ScopewireError(
    'NO_SCOPE',
    'This request has no scope. Mount scopePerRequest(container) ahead of this handler.',
  )
}

export abstract class ManagedRequest extends ManagedScope implements Gatekeeper {
  /** The same request in another container, whose scope must outlast this one's work too. */
  readonly outer: ManagedRequest | undefined
  protected aborted = false
  /** What went wrong before the reply. Never undefined once set, as falsy throws are wrapped. */
  protected error: unknown = undefined
  private readonly headers: SavedHeaders
  private gate: Gate | undefined = undefined
  private closed = false
  /** The response counts as one piece of work until this is set. */
  private over = false
  private grace: NodeJS.Timeout | undefined = undefined

  constructor(
    protected readonly settings: Settings,
    protected readonly res: Tagged,
  ) {
    super(settings.container)
    this.outer = res[REQUEST]
    res[REQUEST] = this
    this.headers = saveHeaders(res)
    this.work = 1
  }

  /** Where errors go when `onError` is not given. */
  protected abstract reportByDefault(error: unknown): void
  /** Answers a failed commit. The reply that it held has been discarded. */
  protected abstract answerFailure(error: unknown): void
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
    if (!isThenable(values)) return void registerValues(this.scope, values)
    this.hold()
    return Promise.resolve(values)
      .then((late) => registerValues(this.scope, late))
      .finally(() => this.release())
  }

  /** Runs a handler with `scope` as the ambient one, if that is on. */
  enter<T>(scope: Scope, handler: () => T): T {
    return this.settings.ambient ? storage.run(scope, handler) : handler()
  }

  override hold(): void {
    super.hold()
    this.outer?.hold()
  }

  override release(): void {
    super.release()
    this.outer?.release()
  }

  /** Whether the app has finished its reply, which a commit may still be holding. */
  get replied(): boolean {
    return this.gate?.ended === true || this.res.writableEnded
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
    try {
      const { onError } = this.settings
      const result: unknown = onError ? onError(error) : this.reportByDefault(error)
      if (isThenable(result)) result.then(undefined, (failure) => console.error(error, failure))
    } catch (failure) {
      console.error(error, failure)
    }
  }

  /** Runs `proceed` now, or after a pending commit if that succeeds. */
  afterCommit(proceed: () => void): void {
    const { gate, outer } = this
    const next = outer ? (): void => outer.afterCommit(proceed) : proceed
    if (gate) gate.afterCommit(next)
    else next()
  }

  override commitHookAdded(): void {
    if (!this.res.writableEnded && !this.over) this.gate ??= new Gate(this.res, this)
  }

  beforeReply(status: number): Promise<void> | undefined {
    const committing = this.commitFor(status)
    if (committing) return committing === DONE ? undefined : committing
    if (!this.owesCommit()) return undefined

    const extras = extrasOf(this.scope)
    extras.vetoed = true
    // An app's own policy may roll back and still answer 200. An error may not cause that.
    const cause =
      extras.commitFailure?.error ?? (this.settings.shouldCommit ? undefined : this.error)
    if (cause === undefined || status >= 300 || this.aborted) return undefined
    const error = notCommitted(status, cause)
    if (this.res.headersSent || status !== this.res.statusCode) return Promise.reject(error)
    setServerError(this.res)
    this.report(error)
    return undefined
  }

  /** Starts the commit if there is one to make and a reply of this status should make it. */
  protected commitFor(status: number): Promise<void> | undefined {
    if (!this.owesCommit()) return undefined
    const extras = extrasOf(this.scope)
    if (extras.commitFailure) return undefined
    try {
      const result = { status, error: this.error, aborted: this.gone }
      return shouldCommit(this.settings, result) ? commit(this.scope) : undefined
    } catch (error) {
      extras.commitFailure = { error }
      return Promise.reject(error)
    }
  }

  /** Whether a success reply now would claim work that is not committed, and not vetoed. */
  protected owesCommit(): boolean {
    if (this.gate === undefined) return false
    const { scope } = this
    const { vetoed, committing, commitFailure, succeeded } = extrasOf(scope)
    if (vetoed) return false
    if (committing || commitFailure || hasPendingCommit(scope)) return true
    return scope.phase >= CLOSING && !succeeded
  }

  replyFailed(error: unknown): void {
    if (this.discard(error)) this.answerFailure(toError(error))
    else this.report(error)
  }

  /** Takes back the reply of a failed commit. False if it is too late to send another. */
  protected discard(error: unknown): boolean {
    const failure = { error: toError(error) }
    extrasOf(this.scope).commitFailure = failure
    this.fail(failure.error)
    if (this.gone) return false
    if (this.res.headersSent) {
      reset(this.res)
      return false
    }
    discardReply(this.res, this.headers)
    return true
  }

  override cut(): Promise<void> {
    this.gate?.drop()
    if (!this.closed) reset(this.res)
    return super.cut()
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
    // An HTTP/2 stream ends itself when it is reset, so only the gate knows of the app's reply.
    const replied = this.res.req.httpVersionMajor < 2 ? this.replied : this.gate?.ended
    if (replied) this.responseOver()
    else {
      const over = (): void => this.responseOver()
      this.whenGraceEnds(over)
      watchReply(this.res, over, (source) => {
        this.holdForStream(source)
        over()
      })
      this.onAbort()
    }
    abort(this.scope)
    this.release()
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
    if (this.over) return
    this.over = true
    if (this.grace !== undefined) clearTimeout(this.grace)
    super.release()
  }

  protected onIdle(): void {
    const { scope } = this
    const committing = scope.hooks && scope.phase === OPEN ? this.commitLate() : DONE
    if (committing !== DONE) {
      this.work++
      committing.catch((error) => this.report(error)).finally(() => super.release())
      return
    }
    // Failures of a disposal that began elsewhere go to whoever began it.
    const ours = scope.phase === OPEN
    const closing = this.close()
    if (closing !== DONE) closing.catch((error) => ours && this.report(error))
  }

  /** Commits what was built after the reply, and settles `outcome.ok` for all. */
  private commitLate(): Promise<void> {
    const extras = extrasOf(this.scope)
    if (extras.vetoed || extras.commitFailure) return DONE
    if (extras.succeeded && !hasPendingCommit(this.scope)) return DONE
    const { failure, aborted } = extras
    const error = failure && toError(failure.error)
    try {
      const wanted = shouldCommit(this.settings, { status: this.res.statusCode, error, aborted })
      return wanted ? commit(this.scope) : DONE
    } catch (thrown) {
      this.report(thrown)
      return DONE
    }
  }
}
