import type { Scope } from '../scope.js'
import type { Unit } from './unit.js'

export type Callback = (scope: Scope) => unknown

/** A unit's `afterCommit` callbacks. They run one at a time, in the order given. */
export class Callbacks {
  /** Settles when those released so far have run. */
  running: Promise<void> | undefined = undefined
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

  private async run(): Promise<void> {
    const { unit, released } = this
    const pending = unit.track('task')
    await unit.driver?.makeWay()
    for (const callback of released) {
      try {
        await unit.enter(() => callback(unit.scope))
      } catch (error) {
        unit.report(error)
      }
    }
    released.length = 0
    this.running = undefined
    pending.remove('task')
  }
}
