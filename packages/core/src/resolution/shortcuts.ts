// What a root has worked out in order to be fast, and must forget when the wiring changes.
import type { Registry } from '../registry/registry.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { CradleLayout, type Name } from './cradle.js'

export class Shortcuts {
  /** Changes whenever an answer that was kept on a registration may be out of date. */
  version = 0
  private readonly layout: CradleLayout<Scope>
  private readonly getters = new Set<Key>()

  constructor(registry: Registry, readName: (scope: Scope, name: Name) => unknown) {
    this.layout = new CradleLayout(readName, (name) => registry.registrations.has(name))
    if (registry.dialect) this.cradleFor = registry.dialect.cradleFor
  }

  cradleFor(scope: Scope): object {
    return new this.layout.Cradle(scope)
  }

  addGetter(name: Name, read: (scope: Scope) => unknown): void {
    if (this.getters.has(name)) return
    this.getters.add(name)
    this.layout.add(name, read)
  }

  /** Forgets what rests on `key`, or everything. It all comes back on its next use. */
  expire(key?: Key): void {
    this.version++
    if (key === undefined ? this.getters.size === 0 : !this.getters.has(key)) return
    this.getters.clear()
    this.layout.forget()
  }
}
