// Scopes that end by themselves, and that shutdown waits for: requests and jobs.
import { DisposedError } from '../errors/errors.js'
import { disposed } from '../errors/wiring.js'
import { commit, DONE } from './commit.js'
import { CLOSED, CLOSING, extrasOf, type Manager, OPEN, type Scope } from './model.js'
import { registerValues } from './register.js'
import { dispose, disposeNow, hold, release } from './shutdown.js'

export abstract class ManagedScope implements Manager {
  readonly scope: Scope
  older: Manager | undefined = undefined
  newer: Manager | undefined = undefined
  /** Tracked work that has not settled. */
  protected work = 0
  private left = false

  constructor(parent: Scope) {
    admit(parent)
    this.scope = parent.createScope()
    this.scope.manager = this
    this.older = parent.registry.managed
    if (this.older) this.older.newer = this
    parent.registry.managed = this
    for (let level = this.scope.parent; level; level = level.parent) hold(level)
  }

  abstract report(error: unknown): void
  protected abstract onIdle(): void

  commitHookAdded(): void {}

  hold(): void {
    this.work++
  }

  release(): void {
    if (--this.work === 0) this.onIdle()
  }

  cut(): Promise<void> {
    // Failures of a disposal that began earlier go to whoever began it.
    const begun = this.scope.phase !== OPEN
    return this.leaveAfter(disposeNow(this.scope)).catch((error) => {
      if (!begun) this.report(error)
    })
  }

  protected close(): Promise<void> {
    return this.leaveAfter(dispose(this.scope))
  }

  private leaveAfter(closing: Promise<void>): Promise<void> {
    if (closing !== DONE) return closing.finally(() => this.leave())
    this.leave()
    return DONE
  }

  private leave(): void {
    if (this.left) return
    this.left = true
    const { older, newer } = this
    if (older) older.newer = newer
    if (newer) newer.older = older
    else this.scope.registry.managed = older
    this.older = this.newer = undefined
    for (let level = this.scope.parent; level; level = level.parent) release(level)
  }
}

/** During shutdown, only work that is already under way may open more. */
function admit(parent: Scope): void {
  for (let level: Scope | undefined = parent; level; level = level.parent) {
    if (level.manager) {
      if (level.phase === CLOSED) throw disposed()
      return
    }
    if (level.phase !== OPEN) {
      throw new DisposedError(
        'SHUTTING_DOWN',
        'The container is shutting down. Try again elsewhere.',
      )
    }
  }
}

class Job extends ManagedScope {
  private wake: (() => void) | undefined = undefined
  /** From here on, `run` no longer throws what background work reports. */
  private committing = false

  async run(inputs: unknown, fn: (scope: Scope) => unknown): Promise<unknown> {
    const { scope } = this
    const extras = extrasOf(scope)
    let result: unknown
    try {
      registerValues(scope, inputs)
      result = await fn(scope)
    } catch (error) {
      if (extras.failure && extras.failure.error !== error) console.error(extras.failure.error)
      extras.failure = { error }
    }
    while (this.work > 0) {
      await new Promise<void>((resolve) => {
        this.wake = resolve
      })
    }
    this.committing = true
    try {
      if (extras.failure) throw extras.failure.error
      await commit(scope)
      // Shutdown has vetoed the commit, and is still closing the scopes below.
      if (extras.aborted) throw disposed()
    } catch (error) {
      // The caller gets the cause, not a disposer's failure that followed from it.
      if (scope.phase < CLOSING) await this.close().catch(console.error)
      else await this.close().catch(() => {})
      throw error
    }
    await this.close()
    return result
  }

  report(error: unknown): void {
    // The first failure is the one that `run` throws.
    if (this.committing || this.scope.extras?.failure?.error !== error) console.error(error)
  }

  protected onIdle(): void {
    this.wake?.()
  }
}

export function runJob(
  parent: Scope,
  inputs: unknown,
  fn: (scope: Scope) => unknown,
): Promise<unknown> {
  try {
    return new Job(parent).run(inputs, fn)
  } catch (error) {
    return Promise.reject(error)
  }
}
