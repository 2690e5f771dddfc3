// Asynchronous resolution: await what the plan lists, then build synchronously.
import { cycle, MAX_DEPTH, tooDeep } from '../errors/wiring.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import { attemptOf, routeBetween } from './attempts.js'
import { BuildSteps, type Progress } from './build-steps.js'
import { expectOpen, explainMiss, scopeFor } from './guards.js'
import { cradleWith, IF_REGISTERED, type Locals } from './invoke.js'
import type { Registration, Scope, Wait } from './model.js'
import { planFor, waitsFor } from './plan.js'
import { cache, instanceOf } from './resolve.js'
import { isCached } from './slots.js'
import { beneath, pathOf, type Trail, unpin } from './trace.js'

const NO_TRAIL: Trail = []

/** Calls `use` with the instance: in this tick, unless something async is pending. */
export function withInstance<T>(
  registration: Registration,
  scope: Scope,
  use: (instance: unknown) => T,
): T | Promise<T> {
  const plan = planFor(registration, scope)
  const read = (): T => use(instanceOf(registration, scope))
  if (!plan.awaited) return after(scope, awaitAll(plan.waits, scope, NO_TRAIL), read)
  if (registration.lifetime !== 'TRANSIENT') {
    return after(scope, buildCached(registration, scope, NO_TRAIL), read)
  }
  let instance: unknown
  const progress = buildTransient(registration, scope, NO_TRAIL, (value) => {
    instance = value
  })
  return after(scope, progress, () => use(instance))
}

/** Calls `use` with a cradle that is ready for the function that `registration` holds. */
export function withCradle<T>(
  registration: Registration,
  scope: Scope,
  use: (cradle: object) => T,
): T | Promise<T> {
  const { awaited, waits } = planFor(registration, scope)
  let locals: Locals | undefined = awaited ? new Map() : undefined
  return after(scope, awaitAll(waits, scope, NO_TRAIL, locals), () => {
    for (const [key, optional] of dependenciesOf(registration.definition).keys) {
      if (!optional || locals?.has(key)) continue
      locals ??= new Map()
      locals.set(key, scope.resolve(key, IF_REGISTERED))
    }
    return use(locals ? cradleWith(scope, locals) : scope.cradle)
  })
}

/** Runs `next` once `progress` is done, and keeps a managed scope open until then. */
function after<T>(scope: Scope, progress: Progress, next: () => T): T | Promise<T> {
  if (progress === undefined) return next()
  const result = progress.then(next)
  holdUntil(scope, progress)
  return result
}

function holdUntil({ host: { manager } }: Scope, promise: Promise<unknown>): void {
  if (manager === undefined) return
  const release = (): void => manager.release()
  manager.hold()
  promise.then(release, release)
}

/** Starts all the waits at once. Transients among them land in `locals`. */
function awaitAll(waits: readonly Wait[], scope: Scope, outer: Trail, locals?: Locals): Progress {
  let first: Progress
  let all: Promise<void>[] | undefined
  for (const wait of waits) {
    const progress = start(wait, scope, outer, locals)
    if (progress === undefined) continue
    if (first === undefined) first = progress
    else if (all === undefined) all = [first, progress]
    else all.push(progress)
  }
  return all ? (Promise.all(all) as Promise<unknown> as Promise<void>) : first
}

function start(wait: Wait, scope: Scope, outer: Trail, locals?: Locals): Progress {
  const { registration } = wait
  if (registration.built) return undefined
  const trail = outer.length === 0 ? wait.trail : [...outer, ...wait.trail]
  try {
    if (registration.lifetime !== 'TRANSIENT') return buildCached(registration, scope, trail)
    const isPart = trail.at(-1)?.parts?.includes(registration)
    return buildTransient(registration, scope, trail, (value) => {
      locals?.set(isPart ? registration : registration.key, value)
    })
  } catch (error) {
    // As a rejection it joins the waits already started, whose own failures are then handled.
    return Promise.reject(error)
  }
}

function buildCached(registration: Registration, asker: Scope, trail: Trail): Progress {
  const singleton = registration.lifetime === 'SINGLETON'
  let host = singleton ? registration.owner : asker
  if (!singleton && !asker.buildsScoped) {
    host = beneath(trail, asker, () => scopeFor(asker, registration.key))
  }
  if (isCached(host, registration)) return undefined
  expectNoCycle(registration, trail)
  expectOpen(asker, registration.key)

  const attempt = attemptOf(host, registration)
  if (asker.consumer) {
    const waiter = attemptOf(asker.host, asker.consumer)
    // Two builds that began apart would otherwise wait for each other for ever.
    const route = attempt.promise && routeBetween(attempt, waiter)
    if (route) throw cycle(pathOf([...trail, ...route]))
    waiter.awaits?.push(attempt)
  }
  if (attempt.promise) return attempt.promise

  const end = (): void => {
    attempt.promise = attempt.awaits = undefined
  }
  const fail = (error: unknown): never => {
    end()
    // Not if `restore()` has dropped this attempt: the pins are then a later one's.
    if (attemptOf(host, registration) === attempt) unpin(registration, host)
    throw singleton ? explainMiss(error, registration, asker) : error
  }
  const deliver = (value: unknown): void => {
    end()
    if (!isCached(host, registration)) cache(registration, host, value)
  }
  // A factory may read its cradle after an await, when only a view can tell who is asking.
  const run = (): Progress => build(registration, host.viewFor(registration), trail, deliver)
  const detach = singleton ? host.registry.detach : undefined
  try {
    attempt.awaits = []
    attempt.promise = (detach ? detach(run) : run())?.then(undefined, fail)
  } catch (error) {
    fail(error)
  }
  return attempt.promise
}

/** Plans find cycles, except those through `.inject`. */
function expectNoCycle(registration: Registration, trail: Trail): void {
  if (trail.includes(registration)) throw cycle(pathOf([...trail, registration]))
  if (trail.length >= MAX_DEPTH) throw tooDeep(pathOf([...trail, registration]))
}

function buildTransient(
  registration: Registration,
  scope: Scope,
  trail: Trail,
  deliver: (instance: unknown) => void,
): Progress {
  expectNoCycle(registration, trail)
  if (registration.definition.commit) beneath(trail, scope, () => scopeFor(scope, registration.key))
  return build(registration, scope, trail, deliver)
}

/** Waits for the dependencies, runs any `.inject` and waits for what that leaves, then creates. */
function build(
  registration: Registration,
  scope: Scope,
  trail: Trail,
  deliver: (instance: unknown) => void,
): Progress {
  const { waits } = planFor(registration, scope)
  const injects = registration.definition.wiring?.injectors !== undefined
  const locals: Locals | undefined = waits.length > 0 || injects ? new Map() : undefined
  const steps = new BuildSteps(registration, scope, trail, locals, deliver)
  const create = (): Progress => steps.create()
  const injectThenCreate = (): Progress => {
    const rest = waitsFor(registration, steps.inject(), scope)
    return steps.after(awaitAll(rest, scope, trail, locals), create)
  }
  const waited = awaitAll(waits, scope, trail, locals)
  const progress = steps.after(waited, injects ? injectThenCreate : create)
  if (progress) holdUntil(scope, progress)
  return progress
}
