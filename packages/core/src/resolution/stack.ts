// The builds running right now. Building is synchronous, so one stack serves every container.
import { ScopewireError } from '../errors/errors.js'
import { cycle, MAX_DEPTH, tooDeep } from '../errors/wiring.js'
import type { Registration } from '../registry/registration.js'
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'

export type Trail = readonly Registration[]
type Building = Owned<Registration, 'buildingIn'>

const builds: (Registration | undefined)[] = Array.from({ length: MAX_DEPTH })
/** `awaiting` holds the consumers that await the builds on the stack, in the scope `awaitingIn`. */
const stack = { depth: 0, awaiting: [] as Trail, awaitingIn: 0 }

/** Returns what `leave` needs. The same registration may be building in another scope. */
export function enter(registration: Building, scope: Scope): number {
  const outerScope = registration.buildingIn
  if (outerScope === scope.id || stack.depth === MAX_DEPTH) throw refusal(registration, scope)
  registration.buildingIn = scope.id
  builds[stack.depth++] = registration
  return outerScope
}

function refusal(registration: Registration, scope: Scope): ScopewireError {
  return (registration.buildingIn === scope.id ? cycle : tooDeep)(pathTo(registration.key))
}

export function leave(registration: Building, outerScope: number): void {
  registration.buildingIn = outerScope
  builds[--stack.depth] = undefined
}

/** `leave` for a build that threw. Returns the error. */
export function unwind(registration: Registration, outerScope: number, error: unknown): unknown {
  // Builds that overflowed the stack had no room left to leave.
  while (stack.depth > 0 && currentBuild() !== registration) {
    leave(currentBuild() as Registration, 0)
  }
  const path = pathOf(currentTrail())
  leave(registration, outerScope)
  // Interceptors and a scope's own keys take more stack, which may then end before the limit.
  const overflowed = isDeep() && error instanceof RangeError && error.message.includes('call stack')
  return overflowed ? tooDeep(path) : notePath(error, path)
}

/** Deeper than any wiring that was written by hand. */
export function isDeep(): boolean {
  return stack.depth > 50
}

/** Notes the path of a failed build on its error, which it returns. */
export function notePath(error: unknown, path: readonly Key[]): unknown {
  if (Object(error) === error && !(error instanceof ScopewireError && error.path)) {
    // A longer path to here was set by the build that threw. Any other is from an earlier throw.
    const known = (error as { resolutionPath?: Key[] }).resolutionPath
    if (!path.every((key, at) => known?.[at] === key)) {
      Reflect.defineProperty(error as object, 'resolutionPath', { value: path, configurable: true })
    }
  }
  return error
}

/** Runs a step of an async build, with the consumers that await it as the start of any path. */
export function beneath<T>(consumers: Trail, scope: Scope, step: () => T): T {
  const { awaiting, awaitingIn } = stack
  stack.awaiting = consumers
  stack.awaitingIn = scope.id
  try {
    return step()
  } finally {
    stack.awaiting = awaiting
    stack.awaitingIn = awaitingIn
  }
}

export function currentTrail(): Registration[] {
  return [...stack.awaiting, ...(builds.slice(0, stack.depth) as Registration[])]
}

/** A list and its item, or a decorator and what it wraps, are one step of a path. */
export function pathOf(trail: Trail): Key[] {
  return trail.filter((step, at) => !trail[at - 1]?.parts?.includes(step)).map((step) => step.key)
}

export function pathTo(key: Key): Key[] {
  const trail = currentTrail()
  const isPart = trail.at(-1)?.parts !== undefined && trail.at(-1)?.key === key
  return isPart ? pathOf(trail) : [...pathOf(trail), key]
}

export function currentBuild(): Registration | undefined {
  return stack.depth === 0 ? undefined : builds[stack.depth - 1]
}

/** The innermost running build whose instance will be cached, and keep what is read now. */
export function currentKeeper(): Registration | undefined {
  for (let at = stack.depth - 1; at >= 0; at--) {
    if (isKeeper(builds[at] as Registration)) return builds[at]
  }
  return stack.awaiting.length === 0 ? undefined : stack.awaiting.findLast(isKeeper)
}

const isKeeper = (registration: Registration): boolean => registration.lifetime !== 'TRANSIENT'

/** The same, if it is `scope` that will cache it. */
export function keeperIn(scope: Scope): Registration | undefined {
  const keeper = currentKeeper()
  if (keeper === undefined) return undefined
  const isOnStack = keeper.buildingIn !== 0
  return (isOnStack ? keeper.buildingIn : stack.awaitingIn) === scope.id ? keeper : undefined
}
