// The builds running right now. Building is synchronous, so one stack serves every container.
import { isObject } from '../errors/arguments.js'
import { ScopewireError } from '../errors/errors.js'
import { cycle, MAX_DEPTH, tooDeep } from '../errors/wiring.js'
import type { Registration } from '../registry/registration.js'
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'

export type Trail = readonly Registration[]
type Building = Owned<Registration, 'buildingIn'>

/** Stands for builds that are running without being on the stack. */
export interface Shorthand {
  /** Pushes them. */
  spellOut(scopeId: number): void
}

const builds: (Registration | undefined)[] = Array.from({ length: MAX_DEPTH })
/** The same registration may be building in another scope too, further down. */
const outerScopes = new Int32Array(MAX_DEPTH)
const state = {
  depth: 0,
  /** The consumers that await the builds on the stack, in the scope `awaitingIn`. */
  awaiting: [] as Trail,
  awaitingIn: 0,
  /** The plan that is running on top of the stack, in the scope `shorthandIn`. */
  shorthand: undefined as Shorthand | undefined,
  shorthandIn: 0,
  interruptions: 0,
}
export const stack: Readonly<Pick<typeof state, 'depth' | 'shorthand' | 'interruptions'>> = state

export function useShorthand(shorthand: Shorthand | undefined, scopeId: number): void {
  state.shorthand = shorthand
  state.shorthandIn = scopeId
}

/** Whatever looks at the stack begins with this, which puts a running plan's builds on it. */
export function depth(): number {
  const { shorthand } = state
  if (shorthand !== undefined) {
    state.shorthand = undefined
    shorthand.spellOut(state.shorthandIn)
  }
  return state.depth
}

/** Something that a running plan takes for granted is about to change. */
export function interrupt(): void {
  if (depth() > 0) state.interruptions = (state.interruptions + 1) & 0xfffffff
}

export function enter(registration: Registration, scope: Scope): void {
  if (depth() === MAX_DEPTH || registration.buildingIn === scope.id) {
    throw (registration.buildingIn === scope.id ? cycle : tooDeep)(pathTo(registration.key))
  }
  push(registration, scope.id)
}

export function push(registration: Building, scopeId: number): void {
  outerScopes[state.depth] = registration.buildingIn
  registration.buildingIn = scopeId
  builds[state.depth++] = registration
}

export function leave(registration: Building): void {
  registration.buildingIn = outerScopes[--state.depth] as number
  builds[state.depth] = undefined
}

/** `leave` for a build that threw. Returns the error. */
export function unwind(registration: Registration, error: unknown): unknown {
  // Builds that overflowed the stack had no room left to leave.
  while (depth() > 1 && currentBuild() !== registration) leave(currentBuild() as Registration)
  const path = pathOf(currentTrail())
  leave(registration)
  // Interceptors and a scope's own keys take more stack, which may then end before the limit.
  const overflowed = isDeep() && error instanceof RangeError && error.message.includes('call stack')
  return overflowed ? tooDeep(path) : notePath(error, path)
}

/** Deeper than any wiring that was written by hand. */
export function isDeep(): boolean {
  return depth() > 50
}

/** Notes the path of a failed build on its error, which it returns. */
export function notePath(error: unknown, path: readonly Key[]): unknown {
  if (isObject(error) && !(error instanceof ScopewireError && error.path)) {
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
  const { awaiting, awaitingIn } = state
  state.awaiting = consumers
  state.awaitingIn = scope.id
  try {
    return step()
  } finally {
    state.awaiting = awaiting
    state.awaitingIn = awaitingIn
  }
}

export function currentTrail(): Registration[] {
  return [...state.awaiting, ...(builds.slice(0, depth()) as Registration[])]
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
  return depth() === 0 ? undefined : builds[state.depth - 1]
}

/** Counted from the outermost, below `depth()`. */
export function buildAt(at: number): Registration {
  return builds[at] as Registration
}

/** The innermost running build whose instance will be cached, and keep what is read now. */
export function currentKeeper(): Registration | undefined {
  for (let at = depth() - 1; at >= 0; at--) {
    if (isKeeper(builds[at] as Registration)) return builds[at]
  }
  return state.awaiting.length === 0 ? undefined : state.awaiting.findLast(isKeeper)
}

const isKeeper = (registration: Registration): boolean => registration.lifetime !== 'TRANSIENT'

/** The same, if it is `scope` that will cache it. */
export function keeperIn(scope: Scope): Registration | undefined {
  const keeper = currentKeeper()
  if (keeper === undefined) return undefined
  const isOnStack = keeper.buildingIn !== 0
  return (isOnStack ? keeper.buildingIn : state.awaitingIn) === scope.id ? keeper : undefined
}
