// Where a plan hands over to the general path: for one read, for its whole service, or for the rest
// of a run in which a constructor has used the container.
import type { Callable, Constructor } from '../../resolvers/resolver.js'
import type { Scope } from '../../scope.js'
import { adopt } from '../adopt.js'
import { store } from '../cache.js'
import { lookUp, MISSING } from '../instances.js'
import { build as buildGenerally, resolveKey } from '../resolve.js'
import { currentBuild, depth, leave, stack, useShorthand } from '../stack.js'
import { type Build, NOT_BEGUN, type Plan, type Read, type Step } from './plan.js'

/** Takes the plan's current step, which reads something that has no plan. */
export function detour(scope: Scope, plan: Plan): unknown {
  const { build, position, action } = plan.steps[plan.at] as Step
  const slot = action.kind === 'general' ? action.slot : undefined
  const cached = slot === undefined ? MISSING : lookUp(scope, slot)
  if (cached !== MISSING) return cached
  const left = leavePlans()
  return rejoin(left, scope, readGenerally(build, position, scope))
}

/** The scope lacks a value that the plan reads, or has an instance that it would build. */
export function decline(scope: Scope, plan: Plan): unknown {
  plan.at = NOT_BEGUN
  const left = leavePlans()
  const { registration } = plan
  const instance = buildGenerally(registration, scope, undefined)
  if (registration.lifetime === 'SCOPED') store(scope, registration, instance)
  return rejoin(left, scope, instance)
}

/** The plans that were running, outermost first. Their code may run again before they go on. */
interface Left {
  readonly places: readonly { readonly plan: Plan; readonly at: number }[]
  readonly base: number
  readonly interruptions: number
}

function leavePlans(): Left {
  const places = []
  for (let plan = stack.shorthand as Plan | undefined; plan !== undefined; plan = plan.callee) {
    places.push({ plan, at: plan.at })
  }
  return { places, base: stack.depth, interruptions: stack.interruptions }
}

/** Lets the plans go on, if all that they take for granted still holds. Returns `value`. */
function rejoin({ places, base, interruptions: before }: Left, scope: Scope, value: unknown) {
  if (stack.interruptions !== before) return value
  for (const { plan, at } of places) {
    if (at !== NOT_BEGUN && !plan.isUnbuiltAfter(at, scope)) return value
  }
  while (depth() > base) leave(currentBuild() as Build['registration'])
  for (const { plan, at } of places) plan.at = at
  useShorthand(places[0]?.plan, scope.id)
  return value
}

/** Finishes the builds that were under way at step `at`, which are on the stack by now. */
export function resume(scope: Scope, plan: Plan, at: number, values: unknown[]): unknown {
  let { build, position } = plan.steps[at] as Step
  let value = values[at]
  for (;;) {
    const { registration, reads, consumer } = build
    if (position < reads.length) {
      const given = reads.slice(0, position).map(({ from }) => values[from])
      given.push(value)
      while (given.length < reads.length) given.push(readGenerally(build, given.length, scope))
      value = make(build, given, scope)
    }
    leave(registration)
    if (registration.lifetime === 'SCOPED') store(scope, registration, value)
    if (consumer === undefined) return value
    position = build.position
    build = consumer
  }
}

function readGenerally({ reads, args }: Build, position: number, scope: Scope): unknown {
  const { key, optional } = reads[position] as Read
  if (args !== undefined) return resolveKey(scope, key, optional)
  return (scope.cradle as Record<string, unknown>)[key as string]
}

function make({ registration, reads, args }: Build, given: unknown[], scope: Scope): unknown {
  const { kind, target } = registration.definition
  if (kind === 'alias') return given[0]
  const values = args?.map((at) => given[at]) ?? [
    Object.fromEntries(reads.map(({ key }, at) => [key, given[at]])),
  ]
  const value =
    kind === 'class' ? new (target as Constructor)(...values) : (target as Callable)(...values)
  if (registration.hooked) adopt(registration, scope, value)
  return value
}
