// The app's own `dispose()`, by awilix's rules: disposers overlap unless asked not to, have no time
// limit, and may resolve only what is still cached. Core first waits for the work that is under way.
import {
  DONE,
  type Hook,
  instanceIn,
  isThenable,
  pathFrom,
  type Scope,
} from '@scopewire/core/dialect'
import { unresolved } from '../errors.js'
import type { Name } from '../types.js'
import { forget, holdersOf } from './instances.js'

interface Closable extends Scope {
  /** Drops the instances that are left. */
  release(): void
}

export class Disposal {
  /** Core has closed the scope. */
  hasBegun = false
  isOver = false
  private due: Hook | undefined = undefined
  private running = 0
  private errors: unknown[] | undefined = undefined
  private onOver: (() => void) | undefined = undefined

  constructor(
    private readonly host: Closable,
    private readonly isSerial: boolean,
    private readonly hasTimeLimit: boolean,
  ) {}

  /** Leaves all to core for a time limit, or a native hook: a transaction ends after its users. */
  takeHooks(): void {
    if (this.hasTimeLimit) return
    const { unit } = this.host
    for (let hook = unit.newestHook; hook !== undefined; hook = hook.older) {
      if (hook.registration.definition.origin === undefined) return
    }
    this.due = unit.disownAll()
  }

  begin(): void {
    this.hasBegun = true
    this.proceed()
  }

  serve(name: Name): unknown {
    const [holder] = holdersOf(this.host, name)
    if (holder) return instanceIn(this.host, holder)
    const reason = this.isOver
      ? 'The container has been disposed.'
      : 'It is not cached, and the container is disposing. Resolve it before what needs it.'
    throw unresolved('DISPOSED', pathFrom(this.host, name), reason)
  }

  /** The promise for the caller, given core's. */
  after(closed: Promise<void>): Promise<void> {
    if (closed === DONE && this.isOver && this.errors === undefined) return DONE
    return closed.finally(async () => {
      if (!this.isOver) {
        await new Promise<void>((resolve) => {
          this.onOver = resolve
        })
      }
      if (this.errors) throw new AggregateError(this.errors, 'Failed to dispose dependencies')
    })
  }

  private proceed(): void {
    for (let hook = this.due; hook !== undefined; hook = this.due) {
      this.due = hook.older
      if (this.isSerial && this.host.singletons !== undefined) this.dropBuiltAfter(hook)
      if (this.startDisposer(hook)) {
        if (this.isSerial) return
      } else if (this.isSerial && this.due !== undefined) forget(this.host, hook.registration.key)
    }
    if (this.running > 0) return
    this.isOver = true
    this.host.release()
    this.onOver?.()
  }

  /** Tells whether it is still running. */
  private startDisposer({ dispose, value, registration }: Hook): boolean {
    try {
      const result = (dispose as (value: unknown) => unknown)(value)
      if (!isThenable(result)) return false
      this.running++
      void this.awaitDisposer(result, registration.key)
      return true
    } catch (error) {
      this.errors = [...(this.errors ?? []), error]
      return false
    }
  }

  private async awaitDisposer(result: unknown, key: Hook['registration']['key']): Promise<void> {
    try {
      await result
    } catch (error) {
      this.errors = [...(this.errors ?? []), error]
    }
    this.running--
    forget(this.host, key)
    this.proceed()
  }

  /** Those without a disposer leave the cache in their turn too. */
  private dropBuiltAfter({ registration }: Hook): void {
    const { singletons = [] } = this.host
    const at = singletons.indexOf(registration)
    if (at < 0) return
    const earlier = new Set(singletons.slice(0, at + 1).map(({ key }) => key))
    for (const { key } of singletons.slice(at + 1)) if (!earlier.has(key)) forget(this.host, key)
  }
}
