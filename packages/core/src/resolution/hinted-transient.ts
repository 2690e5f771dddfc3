// A transient that is awaited for one consumer's hint, and is claimed by reading it.
import { ScopewireError } from '../errors/errors.js'
import { outsideAnyScope } from '../lifecycle/ambient.js'
import { DONE, ignore } from '../promises.js'
import { find } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import type { Progress } from './async-build.js'
import { takeError, takeInstance } from './demand.js'
import { Guess } from './guess.js'

export class HintedTransient {
  /** Undefined if the hint was skipped. */
  guess: Guess | undefined = undefined

  constructor(
    private readonly registration: Registration,
    private readonly scope: Scope,
    private readonly build: (view: Scope) => Progress,
  ) {}

  open(): Progress {
    return this.build(this.newView())
  }

  /** For a cradle that reads through `scope`. */
  getter(scope: Scope): () => unknown {
    const { registration } = this
    const isAsync = registration.definition.kind === 'async'
    let lastRead: Guess | undefined
    return () => {
      const { guess } = this
      if (guess && scope.guess?.findClosing((closing) => closing === guess)) return guess.result
      if (!guess?.holds() || guess.isRewound) return this.readWithout(scope)
      if (guess.state === 'building') return scope.resolve(registration.key)
      if (guess.state === 'failed') {
        if (!isAsync) return this.readWithout(scope)
        this.reopen(scope)
        throw takeError(guess, scope)
      }
      // Each read of a transient gives a new one, but what was awaited for it can't be had again.
      if (lastRead === guess && !isAsync) {
        return this.isCurrent ? guess.buildAnother?.(scope) : scope.resolve(registration.key)
      }
      lastRead = guess
      return takeInstance(guess, scope)
    }
  }

  private get isCurrent(): boolean {
    return find(this.scope, this.registration.key) === this.registration
  }

  private readWithout(scope: Scope): unknown {
    try {
      return scope.resolve(this.registration.key)
    } catch (error) {
      if (error instanceof ScopewireError && error.code === 'ASYNC_NOT_READY') this.reopen(scope)
      throw error
    }
  }

  /** No request will build a lasting consumer anew, so its miss must open the transient for next time. */
  private reopen(asker: Scope): void {
    const { host, consumer } = this.scope
    const isLasting = host.parent === undefined || consumer?.lifetime === 'SINGLETON'
    if (!isLasting || !this.isCurrent || Guess.behind(asker) !== undefined) return
    const view = this.newView()
    DONE.then(() => outsideAnyScope(() => this.build(view))).catch(ignore)
  }

  private newView(): Scope {
    this.guess = new Guess(this.registration, this.scope.host)
    return this.guess.view(this.scope.consumer)
  }
}
