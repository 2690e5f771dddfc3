// The one count of pending work. Whatever is added to a scope is added to every ancestor too.
import type { Unit } from './unit.js'

/**
 * A `build` is an async provider or the clearing up after one, for which a closing scope waits only so long. A `unit` is an
 * open request or job. A `task` is the rest: `waitUntil`, a commit, a rollback or a disposal.
 */
export type Work = 'build' | 'task' | 'unit'

export class Pending {
  private total = 0
  private builds = 0
  private units = 0
  private watchers: Set<() => void> | undefined = undefined

  constructor(
    private readonly unit: Unit,
    private parent: Pending | undefined,
  ) {}

  get hasWork(): boolean {
    return this.total > 0
  }

  get hasBuilds(): boolean {
    return this.builds > 0
  }

  get hasMoreThanBuilds(): boolean {
    return this.total > this.builds
  }

  get hasUnits(): boolean {
    return this.units > 0
  }

  /** Returns the count to call `remove` on, which by then may have been written off. */
  add(work: Work): Pending {
    this.change(1, work === 'build' ? 1 : 0, work === 'unit' ? 1 : 0)
    return this
  }

  remove(work: Work): void {
    this.change(-1, work === 'build' ? -1 : 0, work === 'unit' ? -1 : 0)
    this.announce()
  }

  /** Nobody will wait for this work any longer, so the ancestors stop counting it. */
  writeOff(): void {
    const { parent } = this
    this.parent = undefined
    parent?.change(-this.total, -this.builds, -this.units)
    parent?.announce()
  }

  /** Calls `act` as soon as `holds` is true, which may be now. Returns a way to stop watching. */
  when(holds: () => boolean, act: () => void): () => void {
    const stop = (): void => void this.watchers?.delete(check)
    const check = (): void => {
      if (!holds()) return
      stop()
      act()
    }
    this.watchers ??= new Set()
    this.watchers.add(check)
    check()
    return stop
  }

  private change(total: number, builds: number, units: number): void {
    for (let level: Pending | undefined = this; level !== undefined; level = level.parent) {
      level.total += total
      level.builds += builds
      level.units += units
    }
  }

  private announce(): void {
    for (let level: Pending | undefined = this; level !== undefined; level = level.parent) {
      if (level.watchers !== undefined) for (const check of level.watchers) check()
      level.unit.advance()
    }
  }
}
