import type { Scope } from '../scope.js'
import { nextDue } from './hooks.js'
import type { Unit } from './unit.js'

export type Callback = (scope: Scope) => unknown

/** A unit's `afterCommit` callbacks. They run one at a time, in the order given. */
export class Callbacks {
  /** Settles when those released so far have run. */
  running: Promise<void> | undefined = undefined
  isCalling = false
  /** One of them has built something with a commit hook. */
  leftHooks = false
  private readonly waiting: Callback[] = []
  private readonly released: Callback[] = []

  constructor(private readonly unit: Unit) {}

  get areWaiting(): boolean {
    return this.waiting.length > 0
  }

  add(callback: Callback): void {
    this.waiting.push(callback)
  }

  /** All that was given so far may run. */
  release(): void {
    for (const callback of this.waiting.splice(0)) this.released.push(callback)
    this.running ??= this.run()
  }

  private call(callback: Callback): unknown {
    this.isCalling = true
    try {
      return this.unit.enter(() => callback(this.unit.scope))
    } finally {
      this.isCalling = false
    }
  }

  private async run(): Promise<void> {
    const { unit, released } = this
    const pending = unit.track('task')
    await unit.driver?.makeWay()
    for (const callback of released) {
      const due = nextDue(unit.newestHook)
      let failed = false
      try {
        await this.call(callback)
      } catch (error) {
        failed = true
        unit.report(error)
      }
      if (nextDue(unit.newestHook) === due) continue
      this.leftHooks = true
      // What it wrote is half done.
      if (failed) unit.veto()
    }
    released.length = 0
    this.running = undefined
    pending.remove('task')
  }
}
