// Works out which async providers must settle before a registration can be built.
import { cycle, MAX_DEPTH, tooDeep } from '../errors/wiring.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Key } from '../types/index.js'
import { find, localsOf } from './lookup.js'
import type { Plan, Registration, Scope, Wait } from './model.js'
import { isCached } from './slots.js'
import { pathOf } from './trace.js'

const NOTHING_TO_AWAIT: Plan = { version: -1, awaited: false, waits: [] }

export function planFor(registration: Registration, scope: Scope): Plan {
  const { registry } = scope
  if (!registry.hasAsync && registration.definition.kind !== 'async') return NOTHING_TO_AWAIT
  if (sharesRootPlans(scope)) {
    const { plan } = registration
    if (plan?.version === registry.version) return plan
  }
  return new Planner(scope).plan(registration, scope.host)
}

/** The waits for just these dependencies, once `.inject` has shown which are left. */
export function waitsFor(consumer: Registration, keys: Key[], scope: Scope): readonly Wait[] {
  return new Planner(scope).waits(consumer, keys, scope.host)
}

/** True unless a scope's own registrations may change what is async. Plain inputs never do. */
function sharesRootPlans(scope: Scope): boolean {
  for (let level = scope.host; level.parent !== undefined; level = level.parent) {
    if (level.index !== undefined && !localsOf(level).every(leavesPlans)) return false
    for (let local = level.locals; local !== undefined; local = local.next) {
      if (!leavesPlans(local)) return false
    }
  }
  return true
}

function leavesPlans({ isValue, key, owner: { registry } }: Registration): boolean {
  if (!isValue) return false
  const hidden = registry.registrations.get(key)
  if (!hidden || hidden.isValue || hidden.built || hidden.definition.kind === 'input') return true
  const { plan } = hidden
  return plan?.version === registry.version && !plan.awaited && plan.waits.length === 0
}

class Planner {
  /** Plans that hold for one scope alone. The root's are kept on the registrations. */
  private readonly plans = new Map<Scope, Map<Registration, Plan | undefined>>()
  private readonly trail: Registration[] = []
  private readonly version: number

  constructor(private readonly origin: Scope) {
    this.version = origin.registry.version
  }

  plan(registration: Registration, asker: Scope): Plan {
    if (registration.isValue || registration.built) return NOTHING_TO_AWAIT
    let scope = registration.lifetime === 'SINGLETON' ? registration.owner : asker
    // Seen from the root, the plan suits every scope that shares the root's.
    while (scope.parent && sharesRootPlans(scope)) scope = scope.parent
    if (!scope.parent && registration.plan?.version === this.version) return registration.plan
    if (scope === this.origin.host && isCached(scope, registration)) return NOTHING_TO_AWAIT

    const plans = this.plans.get(scope) ?? new Map<Registration, Plan | undefined>()
    this.plans.set(scope, plans)
    const known = plans.get(registration)
    if (known) return known
    this.trail.push(registration)
    if (plans.has(registration)) throw cycle(pathOf(this.trail))
    if (this.trail.length > MAX_DEPTH) throw tooDeep(pathOf(this.trail))
    plans.set(registration, undefined)

    const { definition } = registration
    // What `.inject` supplies is unknown until it runs, so the rest is planned then.
    const injects = definition.wiring?.injectors !== undefined
    const keys = injects ? (definition.wiring?.needs ?? []) : dependenciesOf(definition).keys.keys()
    const waits = this.waits(registration, keys, scope)
    const handedOver = waits.some((wait) => wait.registration.lifetime === 'TRANSIENT')
    const awaited = definition.kind === 'async' || injects || handedOver
    const plan = { version: this.version, awaited, waits }

    this.trail.pop()
    plans.set(registration, plan)
    if (!scope.parent) registration.plan = plan
    return plan
  }

  waits(consumer: Registration, keys: Iterable<Key>, scope: Scope): Wait[] {
    const waits = new Map<Registration, Wait>()
    const add = (registration: Registration, below: readonly Registration[]): void => {
      // The build itself refuses this, and nothing should be opened for it first.
      if (consumer.lifetime === 'SINGLETON' && registration.lifetime === 'SCOPED') return
      if (!waits.has(registration)) {
        waits.set(registration, { registration, trail: [consumer, ...below] })
      }
    }
    for (const dependency of [...(consumer.parts ?? []), ...[...keys].map((k) => find(scope, k))]) {
      if (!dependency) continue
      const plan = this.plan(dependency, scope)
      if (plan.awaited) add(dependency, [])
      else for (const wait of plan.waits) add(wait.registration, wait.trail)
    }
    return [...waits.values()]
  }
}
