// Decides when a registration gets a plan: a generated function that does what the general path
// would, with all that doesn't change between requests decided beforehand.
import type { Registration } from '../../registry/registration.js'
import type { Owned, Scope } from '../../scope.js'

export type Plan = (scope: Scope) => unknown

/** Makes the plan, if there can be one. `planOf` gives those of its dependencies. */
export type Compiler = (
  registration: Registration,
  planOf: (dependency: Registration) => Plan | undefined,
) => Plan | undefined

type Planned = Owned<Registration, 'plan' | 'uses' | 'countedSince'>

/** A longer chain is cut into pieces, each of which warms up by itself. */
const DEEPEST = 100

/**
 * A plan is some kilobytes of machine code, and pays only while that stays in the processor's cache.
 * Plans for services that are built less often than this made requests up to four times slower.
 */
const BUILDS_PER_MS = 10

const settings = { compiler: undefined as Compiler | undefined, warmAfter: 0 }

/** Only the entry for Node has a compiler, so other builds generate no code. */
export function useCompiler(compiler: Compiler | undefined, warmAfter: number): void {
  Object.assign(settings, { compiler, warmAfter })
}

/** Counts a build on the general path. Returns the plan, if that made it worth having one. */
export function noteUse(registration: Planned): Plan | undefined {
  if (settings.compiler === undefined) return undefined
  const { owner } = registration
  // Wiring that keeps changing would spend more on compiling than the plans save.
  const needed = settings.warmAfter << Math.min(owner.shortcuts.plansLost, 12)
  if (registration.uses++ === 0) registration.countedSince = Date.now()
  if (registration.uses <= needed) return undefined
  registration.uses = 0
  if (needed > 0 && (Date.now() - registration.countedSince) * BUILDS_PER_MS > needed)
    return undefined
  return owner.registry.intercepted ? undefined : planFor(registration, new Set())
}

function planFor(registration: Planned, consumers: Set<Registration>): Plan | undefined {
  const { compiler } = settings
  const { owner, plan } = registration
  if (plan !== undefined || compiler === undefined || owner.parent !== undefined) return plan
  // The general path reports a cycle.
  if (consumers.has(registration) || consumers.size === DEEPEST) return undefined
  consumers.add(registration)
  registration.plan = compiler(registration, (dependency) => planFor(dependency, consumers))
  consumers.delete(registration)
  if (registration.plan) owner.shortcuts.onExpiry(() => forget(registration))
  return registration.plan
}

function forget(registration: Planned): void {
  registration.plan = undefined
  registration.uses = 0
}
