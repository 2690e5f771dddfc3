// What the documentation promises, written the slow and obvious way. It shares no code with core.
// A spec is plain data: { id, kind, lifetime, deps: [{ key, optional }], commits, fails, ... }.

export class Refusal extends Error {}

const refuse = (name) => {
  throw new Refusal(name)
}

export class ModelContainer {
  entries = new Map()
  /** Entry to { value, used }, where `used` holds the keys that may no longer be registered. */
  cache = new Map()
  owned = []
  snapshots = []
  intercepting = false
  closed = false

  constructor(parent, log) {
    this.parent = parent
    this.log = log
  }

  get line() {
    return [this, ...(this.parent?.line ?? [])]
  }

  get visible() {
    return new Map([...(this.parent?.visible ?? []), ...this.entries])
  }

  isBuilt(entry) {
    return this.cache.has(entry) || (entry.parts ?? []).some((part) => this.isBuilt(part))
  }

  replace(key, entryOver) {
    const old = this.visible.get(key)
    const used = [...this.cache.values()].some((cached) => cached.used.has(key))
    if (used || (old && this.isBuilt(old))) refuse('RegistrationError')
    this.entries.set(key, entryOver(old))
  }

  entry(key, spec) {
    return { ...spec, key, owner: this }
  }

  register(key, spec) {
    this.replace(key, () => this.entry(key, spec))
  }

  append(key, spec) {
    const grow = (old) => {
      if (old?.kind === 'decorator') return { ...old, owner: this, parts: [grow(old.parts[0])] }
      if (old && old.kind !== 'list') refuse('RegistrationError')
      const parts = [...(old?.parts ?? []), this.entry(key, spec)]
      return this.entry(key, { kind: 'list', lifetime: 'transient', deps: [], parts })
    }
    this.replace(key, grow)
  }

  decorate(key, spec) {
    this.replace(key, (inner) => {
      if (inner?.kind === 'input') refuse('RegistrationError')
      const seen = []
      let target = inner
      while (target?.kind === 'alias' && !seen.includes(target)) {
        seen.push(target)
        target = this.visible.get(target.deps[0].key)
      }
      if (!target) refuse('ResolutionError')
      return this.entry(key, { ...spec, lifetime: target.lifetime, parts: [inner] })
    })
  }

  /** `ask` is { awaits, asker, trail, keeper }, where `keeper` is the nearest cached consumer. */
  get({ key, optional }, ask) {
    const entry = this.visible.get(key)
    if (entry) return this.instance(entry, optional, ask)
    if (optional) return void ask.keeper?.used.add(key)
    const scopes = ask.asker.line.slice(0, -1)
    const askerHasIt = ask.underSingleton && scopes.some((scope) => scope.entries.has(key))
    refuse(askerHasIt ? 'LifetimeError' : 'ResolutionError')
  }

  instance(entry, optional, ask) {
    const { kind, key, lifetime, owner } = entry
    if (kind === 'value') {
      const isInput = this.line.some((level) => level.entries.get(key)?.kind === 'input')
      if (owner === this || isInput) ask.keeper?.used.add(key)
      return entry.id
    }
    const forScopesOnly = lifetime === 'scoped' || entry.commits
    if (forScopesOnly && (!this.parent || ask.keeper?.singleton)) refuse('LifetimeError')
    if (kind === 'input') {
      if (!entry.hasDefault && !optional) refuse('ResolutionError')
      ask.keeper?.used.add(key)
      return entry.hasDefault ? entry.id : undefined
    }
    if (lifetime === 'transient') return this.build(entry, ask)

    const singleton = lifetime === 'singleton'
    const home = singleton ? owner : this
    if (!home.cache.has(entry)) {
      const keeper = { singleton, used: new Set() }
      const underSingleton = singleton || ask.underSingleton
      try {
        const value = home.build(entry, { ...ask, keeper, underSingleton })
        home.cache.set(entry, { value, used: keeper.used })
      } catch (error) {
        if (singleton) home.dropTransientsOf(keeper)
        throw error
      }
    }
    return home.cache.get(entry).value
  }

  build(entry, outer) {
    if (entry.kind === 'async' && !outer.awaits) refuse('ResolutionError')
    if (outer.trail.some(([e, c]) => e === entry && c === this)) refuse('CycleError')
    const ask = { ...outer, trail: [...outer.trail, [entry, this]] }
    const parts = (entry.parts ?? []).map((part) => this.instance(part, false, ask))
    const deps = [...parts, ...entry.deps.map((dep) => this.get(dep, ask))]
    if (entry.kind === 'list') return parts
    if (entry.kind === 'alias') return deps[0]
    if (entry.fails) refuse('Failure')

    const value = { id: entry.id, deps }
    if (entry.kind !== 'decorator') {
      const builtFor = entry.lifetime === 'transient' ? ask.keeper : undefined
      this.owned.push({ value, pending: entry.commits, builtFor })
    }
    if (this.line.some((level) => level.intercepting)) value.intercepted = true
    return value
  }

  resolve(key, awaits) {
    return this.get({ key }, { awaits, asker: this, trail: [] })
  }

  commit() {
    if (this.vetoed) return
    for (const item of this.owned.toReversed().filter(({ pending }) => pending)) {
      Object.assign(item, { pending: false, committed: true })
      this.log.push(['commit', item.value])
    }
    this.succeeded = true
  }

  drop(items, ok) {
    for (const { value, committed = false } of items.toReversed()) {
      this.log.push(['dispose', value, ok, committed])
    }
  }

  dropTransientsOf(keeper) {
    const orphans = this.owned.filter(({ builtFor }) => builtFor === keeper)
    this.owned = this.owned.filter((item) => !orphans.includes(item))
    this.drop(orphans, false)
  }

  dispose() {
    const committed = this.succeeded === true && !this.owned.some(({ pending }) => pending)
    this.drop(this.owned, committed || !this.parent)
    this.closed = true
  }

  save() {
    const { entries, cache, owned, intercepting } = this
    this.snapshots.push({
      entries: new Map(entries),
      cache: new Map(cache),
      owned: [...owned],
      intercepting,
    })
  }

  restore() {
    const snapshot = this.snapshots.pop() ?? refuse('RegistrationError')
    this.drop(this.owned.slice(snapshot.owned.length), true)
    Object.assign(this, snapshot)
  }

  clear() {
    this.drop(this.owned, true)
    Object.assign(this, new ModelContainer(undefined, this.log))
  }

  fork() {
    const fork = new ModelContainer(undefined, this.log)
    const copy = (entry) => ({ ...entry, owner: fork, parts: entry.parts?.map(copy) })
    for (const [key, entry] of this.visible) fork.entries.set(key, copy(entry))
    fork.intercepting = this.line.some((level) => level.intercepting)
    return fork
  }
}
