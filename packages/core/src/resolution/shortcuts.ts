// What a root has worked out in order to be fast, and must forget when the wiring changes.
import type { Registry } from '../registry/registry.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { CradleLayout, type Name } from './cradle.js'
import { interrupt } from './stack.js'

/** The getters and plans that were made since the last change to a key that any of them relies on. */
class Generation {
  readonly keys = new Set<Key>()
  readonly getters = new Set<Name>()
  readonly undo: (() => void)[] = []
}

export class Shortcuts {
  /** Changes with any key, and with it the waits that are kept on registrations go out of date. */
  version = 0
  /** How often plans have had to be dropped. */
  plansLost = 0
  private readonly layout: CradleLayout<Scope>
  private generation = new Generation()

  constructor(registry: Registry, readName: (scope: Scope, name: Name) => unknown) {
    this.layout = new CradleLayout(readName, (name) => registry.registrations.has(name))
    if (registry.dialect) this.cradleFor = registry.dialect.cradleFor
  }

  cradleFor(scope: Scope): object {
    return new this.layout.Cradle(scope)
  }

  relyOn(key: Key): void {
    this.generation.keys.add(key)
  }

  addGetter(name: Name, read: (scope: Scope) => unknown): void {
    const { getters } = this.generation
    if (getters.has(name)) return
    getters.add(name)
    this.relyOn(name)
    this.layout.add(name, read)
  }

  onExpiry(dropPlan: () => void): void {
    this.generation.undo.push(dropPlan)
  }

  /** Forgets everything, unless nothing relies on `key`. It all comes back with use. */
  expire(key?: Key): void {
    interrupt()
    this.version++
    const { generation } = this
    if (key !== undefined && !generation.keys.has(key)) return
    this.generation = new Generation()
    if (generation.getters.size > 0) this.layout.forget()
    if (generation.undo.length > 0) this.plansLost++
    for (const dropPlan of generation.undo) dropPlan()
  }
}
