// The builds running right now. Building is synchronous, so one stack serves every container.
import { ScopewireError } from '../errors/errors.js'
import { cycle, MAX_DEPTH, tooDeep } from '../errors/wiring.js'
import type { Key } from '../types/index.js'
import type { Pin, Registration, Scope } from './model.js'
import { isCached } from './slots.js'

export type Trail = readonly Registration[]

const stack: (Registration | undefined)[] = Array.from({ length: MAX_DEPTH })
/** `outer` holds the consumers that await the builds on the stack, in the scope `outerIn`. */
const trace = { depth: 0, outer: [] as Trail, outerIn: 0 }

/** Returns what `leave` needs. The same registration may be building in another scope. */
export function enter(registration: Registration, scope: Scope): number {
  const outerScope = registration.buildingIn
  if (outerScope === scope.id || trace.depth === MAX_DEPTH) throw refusal(registration, scope)
  registration.buildingIn = scope.id
  stack[trace.depth++] = registration
  return outerScope
}

function refusal(registration: Registration, scope: Scope): ScopewireError {
  return (registration.buildingIn === scope.id ? cycle : tooDeep)(pathTo(registration.key))
}

export function leave(registration: Registration, outerScope: number): void {
  registration.buildingIn = outerScope
  stack[--trace.depth] = undefined
}

/** `leave` for a build that threw. Returns the error. */
export function abandon(
  registration: Registration,
  scope: Scope,
  outerScope: number,
  error: unknown,
): unknown {
  // Builds that overflowed the stack had no room left to leave.
  while (trace.depth > 0 && currentBuild() !== registration) {
    leave(currentBuild() as Registration, 0)
  }
  const path = pathOf(currentTrail())
  leave(registration, outerScope)
  unpin(registration, scope.host)
  // Interceptors and a scope's own keys take more stack, which may then end before the limit.
  const overflowed = isDeep() && error instanceof RangeError && error.message.includes('call stack')
  return overflowed ? tooDeep(path) : notePath(error, path)
}

/** Deeper than any wiring that was written by hand. */
export function isDeep(): boolean {
  return trace.depth > 50
}

/** Undoes the pins of a failed build. */
export function unpin(registration: Registration, host: Scope): void {
  if (isCached(host, registration)) return
  const head = { next: host.pins }
  for (let kept: Pick<Pin, 'next'> = head; kept.next; ) {
    if (kept.next.consumer === registration) kept.next = kept.next.next
    else kept = kept.next
  }
  host.pins = head.next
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

export function traced<T>(registration: Registration, scope: Scope, build: () => T): T {
  const outerScope = enter(registration, scope)
  let value: T
  try {
    value = build()
  } catch (error) {
    throw abandon(registration, scope, outerScope, error)
  }
  leave(registration, outerScope)
  return value
}

/** Runs a step of an async build, with the consumers that await it as the start of any path. */
export function beneath<T>(consumers: Trail, scope: Scope, step: () => T): T {
  const { outer, outerIn } = trace
  trace.outer = consumers
  trace.outerIn = scope.id
  try {
    return step()
  } finally {
    trace.outer = outer
    trace.outerIn = outerIn
  }
}

function currentTrail(): Registration[] {
  return [...trace.outer, ...(stack.slice(0, trace.depth) as Registration[])]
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
  return trace.depth === 0 ? undefined : stack[trace.depth - 1]
}

/** The innermost running build whose instance will be cached, and keep what is read now. */
export function currentKeeper(): Registration | undefined {
  for (let at = trace.depth - 1; at >= 0; at--) {
    if (isKeeper(stack[at] as Registration)) return stack[at]
  }
  return trace.outer.length === 0 ? undefined : trace.outer.findLast(isKeeper)
}

const isKeeper = (registration: Registration): boolean => registration.lifetime !== 'TRANSIENT'

/** Notes that an instance which `scope` will cache has read `key`, if one is being built. */
export function pin(scope: Scope, key: Key): void {
  let consumer = currentKeeper()
  if (consumer === undefined || (consumer.buildingIn || trace.outerIn) !== scope.id) {
    // An async factory may read its view's cradle after an await.
    consumer = scope.consumer
    if (consumer === undefined || isCached(scope.host, consumer)) return
  }
  const { host } = scope
  const last = host.pins
  // One cached consumer is reason enough, and can no longer fail and take its pin back.
  if (last !== undefined && last.key === key && isCached(host, last.consumer)) return
  host.pins = { key, consumer, next: last }
}
