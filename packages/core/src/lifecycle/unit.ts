// The life of a unit of work, in order. Every scope has one, and only this file changes its phase
// and its verdict. A request or job has a driver too, which makes it take steps 3 and 5 by itself.
//
//   1 open   2 work   3 commit   4 run the callbacks   5 conclude   6 dispose   7 cut, if time runs out
import { unexpected } from '../errors/arguments.js'
import { DisposedError } from '../errors/errors.js'
import { disposed } from '../errors/wiring.js'
import { DONE, isThenable } from '../promises.js'
import type { Scope } from '../scope.js'
import type { Key, Outcome } from '../types/index.js'
import { type Callback, Callbacks } from './callbacks.js'
import { CommitRun, refuseSelfWait } from './commit-run.js'
import { buildsLanded } from './discard.js'
import { DEFAULT_TIMEOUT_MS, Disposal } from './disposal.js'
import type { Driver } from './driver.js'
import { ancestorsOf, Membership, type OpenUnits, Tenants } from './family.js'
import { type Hook, isLeftOut, nextDue, toArray, toList } from './hooks.js'
import { Pending, type Work } from './pending.js'
import type { Transaction } from './transaction.js'
import { Transactions } from './transactions.js'
import { closeUnread, isUnread } from './unread.js'
import { type Failure, Verdict } from './verdict.js'

const OPEN = 0
/** `dispose()` waits for pending work, which may still do anything. */
const DRAINING = 1
/** The disposers run. They may still resolve. */
const CLOSING = 2
const CLOSED = 3

/** The counts whose builds are on the clock. */
const limited = new WeakSet<Pending>()

/** Kept apart, so that a scope with none of them is smaller. */
class Extras {
  callbacks: Callbacks | undefined = undefined
  begun: Transactions | undefined = undefined
  /** The unit whose transaction this job works in. */
  joined: Unit | undefined = undefined
  controller: AbortController | undefined = undefined
  tenants: Tenants | undefined = undefined
}

const NO_EXTRAS: Readonly<Extras> = new Extras()

export class Unit {
  private phase = OPEN
  private current: Verdict = Verdict.UNDECIDED
  private hooks: Hook | undefined = undefined
  private drivenBy: Driver | undefined = undefined
  /** Counts the main work: a response and its tracked handlers, or a job's function. */
  private running = 0
  // Most scopes need none of the rest, so each is made on first use.
  private count: Pending | undefined = undefined
  private committing: CommitRun | undefined = undefined
  private extras: Readonly<Extras> = NO_EXTRAS
  private disposal: Disposal | undefined = undefined
  /** The app called `dispose()`, so the disposers' failures are its to handle. */
  private isAwaited = false
  private membership: Membership | undefined = undefined
  private readonly openUnits: OpenUnits

  // ---- 1. Open

  constructor(
    readonly scope: Scope,
    readonly parent: Unit | undefined,
  ) {
    this.openUnits = parent === undefined ? { newest: undefined } : parent.openUnits
  }

  private get ownExtras(): Extras {
    if (this.extras === NO_EXTRAS) this.extras = new Extras()
    return this.extras
  }

  /** Opens a request or job, which is held once. */
  static open(parent: Scope, driver: Driver): Unit {
    parent.unit.admit()
    const { unit } = parent.createScope()
    unit.drivenBy = driver
    unit.running = 1
    unit.membership = new Membership(unit, unit.openUnits, 'unit')
    return unit
  }

  /** During shutdown, only work that is already under way may open more. */
  private admit(): void {
    for (let level: Unit | undefined = this; level !== undefined; level = level.parent) {
      if (level.drivenBy !== undefined || level.extras.callbacks?.running) {
        if (level.phase === CLOSED) throw disposed()
        return
      }
      if (level.phase !== OPEN) {
        const message = 'The container is shutting down. Try again elsewhere.'
        throw new DisposedError('SHUTTING_DOWN', message)
      }
    }
  }

  /** Makes this job a part of the unit that owns `transaction`, until `leave`. */
  join({ unit }: Transaction): void {
    this.ownExtras.joined = unit
    unit.hold()
    unit.extras.begun?.admitGuest(unit)
  }

  leave({ unit, state }: Transaction, failure: Failure | undefined): void {
    // What the job wrote before it failed can't be taken out again.
    if (failure && state === 'open') unit.failCommit(failure.error)
    unit.extras.begun?.dismissGuest()
    unit.release()
  }

  get isOpen(): boolean {
    return this.phase === OPEN
  }

  get isClosing(): boolean {
    return this.phase >= CLOSING
  }

  get isClosed(): boolean {
    return this.phase === CLOSED
  }

  get verdict(): Verdict {
    return this.current
  }

  get driver(): Driver | undefined {
    return this.drivenBy
  }

  get callbacksLeftHooks(): boolean {
    return this.extras.callbacks?.leftHooks === true
  }

  get transactions(): Transactions | undefined {
    return this.extras.begun
  }

  get newestHook(): Hook | undefined {
    return this.hooks
  }

  get hasUnitsBelow(): boolean {
    return this.count?.hasUnits === true
  }

  /** The requests, jobs and disposals under way below it, oldest first. */
  get unitsBelow(): Unit[] {
    return Membership.unitsBelow(this, this.openUnits)
  }

  // ---- 2. Work

  hold(): void {
    this.running++
  }

  release(): void {
    if (--this.running === 0) this.advance()
  }

  get pending(): Pending {
    this.count ??= new Pending(this, this.parent?.pending)
    return this.count
  }

  /** Counts other work, here and in every ancestor. */
  track(work: Work): Pending {
    return this.pending.add(work)
  }

  waitUntil(work: unknown): void {
    if (!isThenable(work)) throw unexpected('waitUntil', 'a promise', work)
    if (this.phase === CLOSED || ancestorsOf(this).at(-1)?.isClosed) throw disposed()
    const pending = this.track('task')
    Promise.resolve(work).then(
      () => pending.remove('task'),
      (error) => {
        // The root outlives any one piece of work, so a failure is not its outcome.
        if (this.parent) this.fail(error)
        this.report(error)
        pending.remove('task')
      },
    )
  }

  /** Takes an instance to commit or dispose. */
  adopt(hook: Hook): void {
    hook.older = this.hooks
    this.hooks = hook
    if (hook.commit === 'due') this.drivenBy?.onCommitHook()
    else if (hook.registration.lifetime === 'SINGLETON') this.closeWithAncestors()
  }

  /** An instance that was built on a guess is wanted after all. */
  makeDue(hook: Hook): void {
    hook.commit = 'due'
    this.drivenBy?.onCommitHook()
  }

  /** Another guess has had the instance, and may have worked with it. */
  makeOptional(hook: Hook): void {
    if (this.isAllOrNothing) this.makeDue(hook)
    else hook.commit = 'optional'
  }

  /** Transactions and callbacks rest on the whole unit's commit, so with them no hook is optional. */
  private get isAllOrNothing(): boolean {
    const { begun, callbacks, joined } = this.extras
    return begun !== undefined || callbacks !== undefined || joined !== undefined
  }

  /** Comes before the first transaction or callback. With no commit to come, a due hook would block it. */
  private requireEveryHook(): void {
    if (this.isAllOrNothing || this.phase !== OPEN) return
    if (this.drivenBy === undefined && this.current.committed) return
    for (let hook = this.hooks; hook !== undefined; hook = hook.older) {
      if (hook.commit === 'optional') this.makeDue(hook)
    }
  }

  /** A tenant's pool must close before the root's singletons, whether or not the app sees to it. */
  private closeWithAncestors(): void {
    const { parent } = this
    if (parent === undefined || this.drivenBy !== undefined) return
    parent.ownExtras.tenants ??= new Tenants()
    parent.ownExtras.tenants.add(this)
    parent.closeWithAncestors()
  }

  /** Gives up hooks, for the caller to dispose. */
  disown(hooks: ReadonlySet<Hook>): Hook[] {
    const all = toArray(this.hooks)
    this.hooks = toList(all.filter((hook) => !hooks.has(hook)))
    return all.filter((hook) => hooks.has(hook))
  }

  /** Gives up every hook, as a list from the newest. */
  disownAll(): Hook | undefined {
    const { hooks } = this
    this.hooks = undefined
    return hooks
  }

  /** Takes an instance that came while it was closing, to dispose just ahead of `older`. */
  adoptAhead(hook: Hook, older: Hook | undefined): void {
    const all = toArray(this.hooks)
    const at = older === undefined ? all.length : Math.max(all.indexOf(older), 0)
    this.hooks = toList(all.toSpliced(at, 0, hook))
  }

  begin(key: Key, runner: unknown, timeoutMs: number): Promise<Transaction> {
    this.requireEveryHook()
    this.ownExtras.begun ??= new Transactions()
    return this.ownExtras.begun.add(this, key).begin(runner, timeoutMs)
  }

  get isPastReply(): boolean {
    const { drivenBy } = this
    return this.phase !== OPEN || (!!drivenBy && (drivenBy.answered || this.running === 0))
  }

  fail(error: unknown): void {
    this.current = this.current.fail(error)
  }

  veto(): void {
    this.current = this.current.veto()
    this.extras.joined?.veto()
  }

  /** The client has left. */
  abort(): void {
    this.current = this.current.abort()
    this.extras.controller?.abort()
  }

  get signal(): AbortSignal {
    const own = this.ownExtras
    own.controller ??= new AbortController()
    if (this.current.aborted || (!this.parent && this.phase !== OPEN)) own.controller.abort()
    return own.controller.signal
  }

  enter<T>(run: () => T): T {
    return this.drivenBy === undefined ? run() : this.drivenBy.enter(run)
  }

  /** For a failure that has no caller left to reject. */
  report(error: unknown): void {
    if (this.drivenBy) this.drivenBy.report(error)
    else console.error(error)
  }

  // ---- 3. Commit

  /** Whether telling of success now would claim work that is neither committed nor vetoed. */
  get owesCommit(): boolean {
    const { vetoed, commitFailure, committed } = this.current
    if (vetoed) return false
    if (this.committing || commitFailure || nextDue(this.hooks)) return true
    return this.phase >= CLOSING && !committed
  }

  /** Runs the commit hooks that are due, dependents first. Callers that overlap share one run. */
  commit(): Promise<void> {
    if (this.committing) return this.committing.promise
    const { commitFailure } = this.current
    if (commitFailure) return Promise.reject(commitFailure.error)
    if (this.phase >= CLOSING) return Promise.reject(disposed())
    if (nextDue(this.hooks) === undefined) {
      this.endCommit(undefined)
      return DONE
    }
    this.committing = new CommitRun(this, this.track('task'))
    return this.committing.start()
  }

  /** `commit()`, once the jobs that joined a transaction are no longer halfway through it. */
  commitWhole(): Promise<void> {
    if (!this.extras.begun?.hasGuests) return this.commit()
    return this.extras.begun
      .guestsLeft()
      .catch((error) => this.failCommit(error))
      .then(() => (this.current.commitFailure ? this.commit() : this.commitWhole()))
  }

  /** The app's own call. On a hand-made scope nobody else would wait for the callbacks. */
  commitByHand(): Promise<void> {
    if (this.committing?.isCalling) return refuseSelfWait('commit')
    if (this.drivenBy || !this.extras.callbacks || this.extras.callbacks.running)
      return this.commitWhole()
    return this.commitWhole().then(() => this.extras.callbacks?.running)
  }

  failCommit(error: unknown): void {
    this.current = this.current.failCommit(error)
  }

  /** For the run, if there was one. */
  endCommit(failure: Failure | undefined): void {
    this.committing = undefined
    if (failure) this.failCommit(failure.error)
    else if (!this.current.vetoed) this.current = this.current.commit()
    if (this.extras.callbacks !== undefined) this.reviewCallbacks()
  }

  /** A hook has committed or, with none, the whole unit. */
  noteCommitted(hook: Hook | undefined): void {
    if (hook) hook.commit = 'done'
    for (let level: Unit | undefined = this; level !== undefined; level = level.parent) {
      level.drivenBy?.onCommitted(hook)
    }
  }

  // ---- 4. Run the callbacks

  afterCommit(callback: Callback): void {
    if (this.phase === CLOSED) throw disposed()
    if (this.extras.joined) {
      this.extras.joined.afterCommit(callback)
      return
    }
    this.requireEveryHook()
    this.ownExtras.callbacks ??= new Callbacks(this)
    this.ownExtras.callbacks.add(callback)
    this.reviewCallbacks()
  }

  /** Lets them run if all that there is to commit is committed. With nothing, the reply decides. */
  reviewCallbacks(): void {
    const { current, drivenBy } = this
    const { callbacks } = this.extras
    if (!callbacks?.areWaiting || this.committing || current.commitFailure) return
    if (nextDue(this.hooks) || this.extras.begun?.areEnded === false) return
    if (!current.committed) {
      if (current.vetoed || !drivenBy || !this.ask('toldSuccess')) return
      this.current = current.commit()
    }
    this.noteCommitted(undefined)
    callbacks.release()
  }

  /** Asks the app's policy, which may throw. */
  private ask(question: 'approves' | 'toldSuccess'): boolean {
    const driver = this.drivenBy as Driver
    try {
      return question === 'approves' ? driver.approves(this.current.failure) : driver.toldSuccess()
    } catch (error) {
      this.failCommit(error)
      this.report(error)
      return false
    }
  }

  // ---- 5. Conclude

  /** Some work has ended. Takes whichever step that allows. */
  advance(): void {
    if (this.phase === CLOSED) this.finish(undefined)
    else if (this.phase !== OPEN) this.disposal?.lookAgain()
    else if (this.drivenBy !== undefined && this.running === 0 && this.committing === undefined) {
      // Background work may be waiting for a transaction's locks or its connection.
      if (this.count?.hasWork && !this.extras.begun?.endWithMainWork) {
        if (!this.count.hasMoreThanBuilds) this.limitBuilds(this.count)
      } else if (this.drivenBy.isAmbient) this.enter(() => this.conclude())
      else this.conclude()
    }
  }

  /** Nothing is waiting for these builds any more, so they may hold the unit only so long. */
  private limitBuilds(count: Pending): void {
    if (limited.has(count)) return
    limited.add(count)
    buildsLanded(this)?.then(() => {
      limited.delete(count)
      if (count !== this.count || this.phase !== OPEN || !count.hasBuilds) return
      if (this.running === 0 && !count.hasMoreThanBuilds) this.writeOffWork()
      this.advance()
    })
  }

  private conclude(): void {
    const { mayCommit, committed, failure } = this.current
    const due = mayCommit && (!committed || nextDue(this.hooks) !== undefined)
    const empty = this.hooks === undefined && this.extras.callbacks === undefined
    if (due && (empty ? failure === undefined : this.ask('approves'))) {
      // A hook may start more work, and that may build more hooks, so this step can come again.
      const committing = this.commit()
      if (committing === DONE) this.advance()
      else if (this.committing?.promise === committing) this.committing.reportFailure()
      else committing.catch((error) => this.report(error))
    } else if (this.count?.hasWork) this.rollBack(false)
    else {
      if (this.extras.callbacks !== undefined) this.reviewCallbacks()
      if (!this.count?.hasWork) this.startDisposal()
    }
  }

  private rollBack(lateOnesToo: boolean): void {
    if (this.extras.begun === undefined || !(lateOnesToo || this.extras.begun.endWithMainWork))
      return
    // Hooks that would have written through a transaction must not commit without it.
    if (!lateOnesToo && this.current.mayCommit) this.current = this.current.rollBack(disposed())
    this.extras.begun.rollBack(this, lateOnesToo)
  }

  // ---- 6. Dispose

  dispose(timeoutMs?: number): Promise<void> {
    if (this.committing?.isCalling) return refuseSelfWait('dispose')
    if (this.phase === OPEN) {
      if (this.parent === undefined || timeoutMs !== undefined) {
        this.waiting().timeoutMs = timeoutMs ?? DEFAULT_TIMEOUT_MS
      }
      // It waits for the callbacks, so one of those must not be made to wait for it.
      return this.startDisposal(!this.extras.callbacks?.isCalling)
    }
    // The caller is one of its own disposers, which may be about to await the answer.
    if (this.phase === CLOSING && this.disposal?.inDisposer !== false) return DONE
    return this.disposal?.join() ?? DONE
  }

  private startDisposal(awaited = false): Promise<void> {
    this.phase = DRAINING
    this.isAwaited = awaited
    if (this.parent === undefined || !this.isQuiet) this.announceDisposal()
    this.proceed()
    return awaited && this.disposal !== undefined ? this.disposal.join() : DONE
  }

  private announceDisposal(): void {
    if (this.isAwaited) this.disposal?.join()
    if (this.parent === undefined) {
      this.current = this.current.commit()
      this.extras.controller?.abort()
    }
    if (this.hasUnitsBelow) for (const unit of this.unitsBelow) unit.drivenBy?.onShutdown()
  }

  /** It has had nothing to wait for so far, like most. */
  private get isQuiet(): boolean {
    return this.count === undefined && this.extras === NO_EXTRAS && this.disposal === undefined
  }

  private waiting(): Disposal {
    if (this.disposal === undefined) {
      this.disposal = new Disposal(this, undefined)
      if (this.isAwaited) this.disposal.join()
      if (this.parent) this.membership ??= new Membership(this, this.openUnits, 'task')
    }
    return this.disposal
  }

  /** Goes as far as it can without waiting. `Disposal` calls it again. */
  proceed(): void {
    if (this.phase === DRAINING && (this.isQuiet || this.isDrained())) {
      this.phase = CLOSING
      if (this.current.committed === true && nextDue(this.hooks) !== undefined) {
        this.current = this.current.leaveIncomplete()
      }
      this.scope.onClosing()
    }
    while (this.phase === CLOSING && (this.isQuiet || this.isReadyForDisposer())) {
      const hook = this.hooks
      if (hook === undefined) this.close()
      else {
        this.hooks = hook.older
        this.runDisposer(hook)
      }
    }
  }

  private isDrained(): boolean {
    if (this.committing === undefined && !this.extras.begun?.hasGuests) this.rollBack(false)
    if (!this.count?.hasMoreThanBuilds) return true
    this.waiting().awaitWork(false)
    return false
  }

  /** Asked before each one, since a disposer may start work or open something. */
  private isReadyForDisposer(): boolean {
    if (this.disposal?.isBlocked) return false
    this.rollBack(true)
    if (this.count?.hasWork) {
      this.waiting().awaitWork(!this.count.hasMoreThanBuilds)
      return false
    }
    const tenants = this.extras.tenants?.open()
    if (!tenants?.length) return true
    const disposal = this.waiting()
    disposal.block()
    for (const tenant of tenants) {
      const below = tenant.waiting()
      below.timeoutMs = disposal.timeoutMs
      if (tenant.isOpen) tenant.startDisposal()
      disposal.follow(below, true)
    }
    disposal.unblock()
    return false
  }

  private runDisposer(hook: Hook): void {
    try {
      const { disposal, current } = this
      const result = disposal
        ? this.callDisposerFor(disposal, hook)
        : this.callDisposer(hook, current.ok)
      if (isThenable(result)) this.waiting().awaitDisposer(result, hook)
    } catch (error) {
      this.waiting().mishaps.addError(error)
    }
  }

  private callDisposerFor(disposal: Disposal, hook: Hook): unknown {
    const call = (): unknown => this.callDisposer(hook, this.current.ok)
    if (!disposal.mustKeep(hook)) return disposal.calling(call)
    return disposal.mishaps.postpone(async () => {
      try {
        await call()
      } catch (error) {
        this.report(error)
      }
    })
  }

  callDisposer(hook: Hook, ok: boolean): unknown {
    if (isUnread(hook)) return closeUnread(this, hook, ok)
    const { dispose, value } = hook
    return dispose?.(value, this.outcomeFor(hook, ok))
  }

  outcomeFor(hook: Hook, ok: boolean): Outcome {
    return this.current.outcome(ok && !isLeftOut(hook), hook.commit === 'done')
  }

  private close(): void {
    this.phase = CLOSED
    this.extras.begun?.abandon()
    this.scope.onClosed()
    if (this.membership === undefined && this.disposal === undefined) return
    this.finish(this.disposal?.finish())
    this.disposal?.releaseFollowers()
  }

  /** A request that the app disposed itself keeps its ancestors open until its main work is over. */
  private finish(disposers: Failure | undefined): void {
    const { membership } = this
    if (membership === undefined) return
    if (this.running > 0 && this.drivenBy !== undefined && !this.current.cutShort) return
    this.membership = undefined
    this.drivenBy?.onFinished(disposers)
    membership.end()
  }

  // ---- 7. Cut

  /** Stops waiting. Unless only builds are left, all that is open here and below is cut short. */
  timeUp(timeoutMs: number | undefined): void {
    if (!this.count?.hasMoreThanBuilds) {
      this.writeOffWork()
      this.disposal?.lookAgain()
    } else if (timeoutMs !== undefined) this.cutAll(timeoutMs)
  }

  private cutAll(timeoutMs: number): void {
    const units = new Set([this, ...this.unitsBelow])
    for (const unit of units) unit.waiting().cut(timeoutMs)
    for (const unit of units) unit.enter(() => unit.cut())
    for (const unit of units) {
      const above = unit === this ? undefined : ancestorsOf(unit).find((one) => units.has(one))
      if (!unit.isClosed) above?.waiting().follow(unit.waiting(), unit.drivenBy === undefined)
    }
    for (const unit of units) unit.enter(() => unit.waiting().unblock())
  }

  private cut(): void {
    if (this.phase === OPEN) this.phase = DRAINING
    if (this.phase !== CLOSING) this.current = this.current.cut()
    this.writeOffWork()
    this.drivenBy?.onCut()
    if (this.current.aborted) this.extras.controller?.abort()
    if (this.phase === CLOSED) this.finish(undefined)
  }

  private writeOffWork(): void {
    const { count } = this
    this.count = undefined
    count?.writeOff()
  }
}
