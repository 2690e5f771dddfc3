// How a unit finds those below it, without keeping alive the scopes that the app has dropped.
import type { Pending, Work } from './pending.js'
import type { Unit } from './unit.js'

/** A list rather than a Set, which would rehash as requests come and go. */
export interface OpenUnits {
  newest: Membership | undefined
}

/** Lists a unit that will end by itself, and holds its ancestors open until it has. */
export class Membership {
  private older: Membership | undefined
  private newer: Membership | undefined = undefined
  private readonly held: Pending

  constructor(
    private readonly unit: Unit,
    private readonly list: OpenUnits,
    private readonly work: Work,
  ) {
    this.older = list.newest
    if (this.older !== undefined) this.older.newer = this
    list.newest = this
    this.held = (unit.parent as Unit).track(work)
  }

  /** Oldest first. */
  static unitsBelow(ancestor: Unit, list: OpenUnits): Unit[] {
    const units: Unit[] = []
    for (let member = list.newest; member; member = member.older) {
      if (ancestorsOf(member.unit).includes(ancestor)) units.push(member.unit)
    }
    return units.reverse()
  }

  end(): void {
    const { older, newer } = this
    if (older !== undefined) older.newer = newer
    if (newer !== undefined) newer.older = older
    else this.list.newest = older
    this.older = this.newer = undefined
    this.held.remove(this.work)
  }
}

/** Nearest first. */
export function ancestorsOf(unit: Unit): Unit[] {
  return unit.parent ? [unit.parent, ...ancestorsOf(unit.parent)] : []
}

type Reference = { deref(): Unit | undefined }

/** The hand-made scopes just below a unit that hold singletons to dispose, or lead to such. */
export class Tenants {
  private readonly references = new Set<Reference>()
  private readonly known = new WeakSet<Unit>()
  private sweepAt = 64

  add(unit: Unit): void {
    if (this.known.has(unit)) return
    this.known.add(unit)
    // Older workerd has no weak references.
    this.references.add(typeof WeakRef === 'function' ? new WeakRef(unit) : { deref: () => unit })
    if (this.references.size >= this.sweepAt) this.sweepAt = 2 * this.open().length + 64
  }

  /** Those that nobody has disposed, newest first. It forgets the others. */
  open(): Unit[] {
    const units: Unit[] = []
    for (const reference of this.references) {
      const unit = reference.deref()
      if (unit?.isOpen) units.push(unit)
      else this.references.delete(reference)
    }
    return units.reverse()
  }
}
