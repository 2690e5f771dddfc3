// Works out the steps of a plan. A service that has only ever been built for the plan's own is
// written into it. Any other is called through a plan of its own, so no service is written more
// than twice, however many routes share it.
import type { Registration } from '../../registry/registration.js'
import { dependenciesOf } from '../../resolvers/dependencies.js'
import type { Definition } from '../../resolvers/resolver.js'
import type { Scope } from '../../scope.js'
import type { Key } from '../../types/index.js'
import { slotOf } from '../cache.js'
import { type Build, ownValue, Plan, type Read, type Step } from './plan.js'
import { noteHeight } from './warm-up.js'

export type PlanOf = (dependency: Registration) => Plan | undefined

/** V8 inlines only so many constructors into one function. */
const MOST_BUILDS = 24

function isPlannable({ lifetime, definition }: Registration): boolean {
  const { kind, wiring } = definition
  if (lifetime === 'SINGLETON') return false
  if (kind === 'alias') return true
  if (kind !== 'class' && kind !== 'function') return false
  if (wiring === undefined) return dependenciesOf(definition).exact
  const { args, needs: _needs, optional: _optional, ...others } = wiring
  return args !== undefined && Object.keys(others).length === 0
}

/** `sample` is a scope that asks for it, and shows which keys such scopes are given. */
export function draft(registration: Registration, sample: Scope, planOf: PlanOf): Plan | undefined {
  if (!isPlannable(registration)) return undefined
  const drafter = new Drafter(registration, sample, planOf)
  drafter.build(registration, undefined)
  if (drafter.mayLoop) return undefined
  return new Plan(registration, drafter.steps, drafter.needsScope)
}

class Drafter {
  readonly steps: Step[] = []
  /** Plans look for no cycles, so heights must fall from each service to those that it builds. */
  mayLoop = false
  needsScope = false
  private readonly written = new Set<Registration>()
  /** The step that gives each value which is the same however often it is read. */
  private readonly known = new Map<Registration, number>()

  constructor(
    private readonly entry: Registration,
    private readonly sample: Scope,
    private readonly planOf: PlanOf,
  ) {}

  /** Adds the steps that build it. */
  build(registration: Registration, consumer: Build | undefined): void {
    const { lifetime, definition } = registration
    const { wanted, args } = needsOf(definition)
    const trail = [...(consumer?.trail ?? []), registration]
    const position = consumer?.reads.length ?? 0
    const build: Build = { registration, consumer, position, trail, args, reads: [] }
    this.written.add(registration)
    this.needsScope ||= lifetime === 'SCOPED' || definition.commit !== undefined
    let below = 0
    for (const read of wanted) {
      const { from, height = 0 } = this.read(build, read)
      build.reads.push({ ...read, from })
      below = Math.max(below, height)
    }
    this.add(build, { kind: 'make', slot: slotIfScoped(registration) })
    noteHeight(registration, below + 1)
    this.mayLoop ||= registration.height <= below
  }

  private read(consumer: Build, { key }: Wanted): { from: number; height?: number } {
    const { registry, shortcuts } = this.entry.owner
    const dependency = registry.registrations.get(key)
    if (dependency === undefined || dependency.shadowed) {
      const keeper = consumer.trail.findLast(({ lifetime }) => lifetime === 'SCOPED')
      const isSupplied = keeper !== undefined && ownValue(this.sample, key) !== undefined
      return this.add(consumer, isSupplied ? { kind: 'supplied', key, keeper } : GENERAL)
    }
    shortcuts.relyOn(key)
    const earlier = this.known.get(dependency)
    if (earlier !== undefined) return { from: earlier }
    const found = this.readRoots(consumer, dependency)
    if (slotIfScoped(dependency) !== undefined) this.known.set(dependency, found.from)
    return found
  }

  private readRoots(consumer: Build, dependency: Registration): { from: number; height?: number } {
    if (dependency.isValue || dependency.built) {
      // The root's own read of a value has to pin it.
      this.needsScope ||= dependency.isValue
      return this.add(consumer, { kind: 'constant', value: dependency.value })
    }
    if (this.mayWrite(dependency)) {
      this.build(dependency, consumer)
      return { from: this.steps.length - 1, height: dependency.height }
    }
    // The general path reports a cycle.
    const callee = consumer.trail.includes(dependency) ? undefined : this.planOf(dependency)
    if (!callee) return this.add(consumer, { kind: 'general', slot: slotIfScoped(dependency) })
    this.needsScope ||= callee.needsScope
    return { ...this.add(consumer, { kind: 'call', callee }), height: dependency.height }
  }

  /** One with a plan of its own may be built by any plan that this one calls. */
  private mayWrite(dependency: Registration): boolean {
    const { builtFor, plan, height } = dependency
    const isOwn = builtFor === this.entry || (builtFor === undefined && height === 0)
    if (!isOwn || plan !== undefined || this.written.has(dependency)) return false
    return this.written.size < MOST_BUILDS && isPlannable(dependency)
  }

  private add(build: Build, action: Step['action']): { from: number } {
    return { from: this.steps.push({ build, position: build.reads.length, action }) - 1 }
  }
}

const GENERAL = { kind: 'general', slot: undefined } as const

function slotIfScoped(registration: Registration): number | undefined {
  const { lifetime, definition } = registration
  const isCached = definition.kind !== 'input' && definition.kind !== 'signal'
  return lifetime === 'SCOPED' && isCached ? slotOf(registration) : undefined
}

type Wanted = Omit<Read, 'from'>

/** What it reads, in order, and for `.args` which of those reads each argument is. */
function needsOf(definition: Definition): { wanted: Wanted[]; args: number[] | undefined } {
  const { kind, target, wiring } = definition
  if (kind === 'alias') return { wanted: [{ key: target as Key, optional: false }], args: [0] }
  if (wiring === undefined) {
    const keys = [...dependenciesOf(definition).keys.keys()]
    return { wanted: keys.map((key) => ({ key, optional: false })), args: undefined }
  }
  const { args = [], needs = [], optional = [] } = wiring
  const keys = [...new Set([...needs, ...optional])]
  const declared = [...keys]
  const places = args.map((key) =>
    declared.includes(key) ? declared.indexOf(key) : keys.push(key) - 1,
  )
  return { wanted: keys.map((key) => ({ key, optional: optional.includes(key) })), args: places }
}
