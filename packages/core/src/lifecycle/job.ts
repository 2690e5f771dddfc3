// A job: a unit of work whose main work is one function, and whose answer is a promise.
import { disposed } from '../errors/wiring.js'
import { type Deferred, defer } from '../promises.js'
import type { Scope } from '../scope.js'
import { activeAmbient } from './ambient.js'
import type { Driver } from './driver.js'
import type { Hook } from './hooks.js'
import type { Transaction } from './transaction.js'
import { Unit } from './unit.js'
import type { Failure } from './verdict.js'

export type JobFunction = (scope: Scope) => unknown

export class Job implements Driver {
  readonly kind = 'job'
  readonly unit: Unit
  answered = false
  private readonly ambient = activeAmbient()
  private result: Deferred<unknown> | undefined = undefined
  private value: unknown = undefined
  /** What the function threw, or that its scope closed under it. */
  private ownFailure: Failure | undefined = undefined
  /** From here on, background work that fails is only reported. */
  private approved = false
  /** Its `afterCommit` callbacks have been let go, so even shutdown doesn't fail it. */
  private announced = false
  private finished: { disposers: Failure | undefined } | undefined = undefined

  constructor(
    parent: Scope,
    private readonly joined?: Transaction,
  ) {
    this.unit = Unit.open(parent, this)
    if (joined) this.unit.join(joined)
  }

  run(fn: JobFunction): Promise<unknown> {
    this.result = defer()
    const threw = (error: unknown): void => this.threw(error)
    try {
      const { ambient, unit } = this
      const running = ambient ? this.enter(() => fn(unit.scope)) : fn(unit.scope)
      Promise.resolve(running).then(this.returned.bind(this), threw)
    } catch (error) {
      Promise.reject(error).catch(threw)
    }
    return this.result.promise
  }

  private returned(value: unknown): void {
    this.value = value
    if (!this.unit.isOpen) this.ownFailure = { error: disposed() }
    this.answer()
  }

  private threw(error: unknown): void {
    const { failure } = this.unit.verdict
    if (failure && failure.error !== error) console.error(failure.error)
    this.ownFailure = { error }
    this.unit.fail(error)
    this.answer()
  }

  approves(failure: Failure | undefined): boolean {
    this.approved ||= failure === undefined
    return failure === undefined
  }

  toldSuccess(): boolean {
    return false
  }

  get isAmbient(): boolean {
    return this.ambient !== undefined
  }

  enter<T>(run: () => T): T {
    return this.ambient ? this.ambient.run(this.unit.scope, run) : run()
  }

  makeWay(): undefined {
    this.announced = this.approved
  }

  report(error: unknown): void {
    // The first failure is the one that the job rejects with.
    const rejection = this.approved ? this.commitFailure : this.unit.verdict.failure
    if (!rejection || rejection.error !== error) console.error(error)
  }

  onCommitHook(): void {}

  onCommitted(_hook: Hook | undefined): void {}

  onShutdown(): void {}

  onCut(): void {}

  onFinished(disposers: Failure | undefined): void {
    this.finished = { disposers }
    this.settle()
  }

  private answer(): void {
    this.answered = true
    this.settle()
    this.unit.release()
  }

  /** Shutdown may close the scope before the function has settled. */
  private settle(): void {
    if (!this.answered || !this.finished) return
    const { disposers } = this.finished
    const failure = this.failure()
    // The caller gets the cause, not a disposer's failure that followed from it.
    if (failure && disposers) console.error(disposers.error)
    const rejection = failure ?? disposers
    if (this.joined) this.unit.leave(this.joined, rejection)
    if (rejection) this.result?.reject(rejection.error)
    else this.result?.resolve(this.value)
  }

  /** What a callback does never makes committed work look failed. */
  private get commitFailure(): Failure | undefined {
    return this.unit.callbacksLeftHooks ? undefined : this.unit.verdict.commitFailure
  }

  private failure(): Failure | undefined {
    const { committed, vetoed, aborted, failure, commitFailure } = this.unit.verdict
    if (this.ownFailure || this.announced) return this.ownFailure ?? this.commitFailure
    if (!this.approved && failure) return failure
    if (commitFailure || committed) return commitFailure
    return aborted || !(vetoed || failure) ? { error: disposed() } : undefined
  }
}
