// Decides when a registration gets a plan: a generated function that does what the general path
// would, with all that doesn't change between requests decided beforehand.
import type { Registration } from '../../registry/registration.js'
import type { Owned, Scope } from '../../scope.js'
import { buildAt, depth } from '../stack.js'
import type { PlanOf } from './draft.js'
import type { Plan } from './plan.js'

/** Makes the plan, if there can be one. `planOf` gives those of its dependencies. */
export type Compiler = (
  registration: Registration,
  sample: Scope,
  planOf: PlanOf,
) => Plan | undefined

type Planned = Owned<Registration, 'plan' | 'uses' | 'builtFor' | 'height'>

/** A longer chain of plans is cut into pieces, each of which warms up by itself. */
const DEEPEST = 50

const settings = { compiler: undefined as Compiler | undefined, warmAfter: 0 }

/** Only the entry for Node has a compiler, so other builds generate no code. */
export function useCompiler(compiler: Compiler | undefined, warmAfter: number): void {
  Object.assign(settings, { compiler, warmAfter })
}

/** Counts a build on the general path. Returns the plan, if that made it worth having one. */
export function noteUse(registration: Planned, scope: Scope): Plan | undefined {
  const { owner, builtFor } = registration
  if (settings.compiler === undefined || owner.parent !== undefined) return undefined
  const entry = depth() === 0 ? registration : buildAt(0)
  if (builtFor !== entry) {
    // A scope's own registration must not be kept, since it would keep the scope.
    const isFirst = builtFor === undefined && entry.owner === owner
    registration.builtFor = isFirst ? entry : registration
  }
  // Wiring that keeps changing would spend more on compiling than the plans save.
  const needed = settings.warmAfter << Math.min(owner.shortcuts.plansLost, 16)
  if (registration.uses++ < needed) return undefined
  registration.uses = 0
  if (owner.registry.intercepted || owner.unit.isClosed) return undefined
  return planFor(registration, scope)
}

function planFor(entry: Planned, sample: Scope): Plan | undefined {
  const tried = new Set<Registration>()
  const attempt = (registration: Planned, level: number): Plan | undefined => {
    if (registration.plan !== undefined || tried.has(registration) || level === DEEPEST) {
      return registration.plan
    }
    tried.add(registration)
    registration.plan = settings.compiler?.(registration, sample, (each) =>
      attempt(each, level + 1),
    )
    return registration.plan
  }
  return attempt(entry, 0)
}

/** Takes note that a plan builds it. The first height that it is given stands. */
export function noteHeight(registration: Planned, height: number): void {
  if (registration.height !== 0) return
  registration.height = height
  registration.owner.shortcuts.onExpiry(() => forget(registration))
}

function forget(registration: Planned): void {
  registration.plan = registration.builtFor = undefined
  registration.uses = registration.height = 0
}
