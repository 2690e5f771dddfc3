// Asynchronous resolution: await what `waits.ts` lists, then build synchronously.
import { cycle, MAX_DEPTH, tooDeep } from '../errors/wiring.js'
import { outsideAnyScope } from '../lifecycle/ambient.js'
import type { Registration } from '../registry/registration.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Scope } from '../scope.js'
import { after } from './asker.js'
import { AsyncBuild, type Progress } from './async-build.js'
import { isCached } from './cache.js'
import { mayGiveWay } from './give-way.js'
import { expectOpen, scopeFor } from './guards.js'
import { Guess } from './guess.js'
import { HintedTransient } from './hinted-transient.js'
import { cradleWith, IF_REGISTERED, type Locals } from './invoke.js'
import { instanceOf } from './resolve.js'
import { beneath, pathOf, type Trail } from './stack.js'
import { Supply } from './supply.js'
import { type Wait, waitsForKeys, waitsOf } from './waits.js'

const NO_TRAIL: Trail = []

/** Calls `use` with the instance and `given`: in this tick, unless something async is pending. */
export function withInstance<T, Given = undefined>(
  registration: Registration,
  scope: Scope,
  use: (instance: unknown, given: Given) => T,
  given?: Given,
): T | Promise<T> {
  const { awaited, list } = waitsOf(registration, scope)
  if (!awaited && list.length === 0) return use(instanceOf(registration, scope), given as Given)
  if (awaited && registration.lifetime === 'TRANSIENT') {
    let instance: unknown
    const progress = buildTransient(registration, scope, NO_TRAIL, (value) => {
      instance = value
    })
    return after(progress, registration, scope, () => instance, use, given as Given)
  }
  const progress = awaited
    ? buildCached(registration, scope, NO_TRAIL, false)
    : awaitAll(list, scope, NO_TRAIL)
  return after(progress, registration, scope, instanceOf, use, given as Given)
}

/** Calls `use` with a cradle that is ready for the function that `registration` holds. */
export function withCradle<T>(
  registration: Registration,
  scope: Scope,
  use: (cradle: object) => T,
): T | Promise<T> {
  const { awaited, list } = waitsOf(registration, scope)
  let locals: Locals | undefined = awaited ? new Map() : undefined
  const readCradle = (): object => {
    for (const [key, optional] of dependenciesOf(registration.definition).keys) {
      if (!optional || locals?.has(key)) continue
      locals ??= new Map()
      locals.set(key, scope.resolve(key, IF_REGISTERED))
    }
    return locals ? cradleWith(scope, locals) : scope.cradle
  }
  const progress = awaitAll(list, scope, NO_TRAIL, locals)
  return after(progress, registration, scope, readCradle, use, undefined)
}

/** Starts all the waits at once. Transients among them land in `locals`. */
function awaitAll(waits: readonly Wait[], scope: Scope, outer: Trail, locals?: Locals): Progress {
  let first: Progress
  let all: Promise<void>[] | undefined
  for (const wait of waits) {
    const progress = (wait.hinted ? startHint : startWait)(wait, scope, outer, locals)
    if (progress === undefined) continue
    if (first === undefined) first = progress
    else if (all === undefined) all = [first, progress]
    else all.push(progress)
  }
  return all ? (Promise.all(all) as Promise<unknown> as Promise<void>) : first
}

function startHint(wait: Wait, scope: Scope, outer: Trail, locals?: Locals): Progress {
  const provider = wait.registration
  const transient =
    provider.lifetime === 'TRANSIENT'
      ? new HintedTransient(provider, scope, (view) => startWait(wait, view, outer))
      : undefined
  if (transient) locals?.set(provider.key, transient)
  const supply = Supply.of(provider)
  if (supply.isSkipped) return undefined
  const progress = transient ? transient.open() : startWait(wait, scope, outer)
  if (progress === undefined) return undefined
  const awaited = supply.patiently(provider, progress)
  const guess = transient ? transient.guess : scope.host.guesses?.get(provider)
  if (guess) mayGiveWay(guess, scope, progress, awaited)
  return awaited
}

function startWait(wait: Wait, scope: Scope, outer: Trail, locals?: Locals): Progress {
  const { registration, hinted } = wait
  if (registration.built) return undefined
  const trail = outer.length === 0 ? wait.trail : [...outer, ...wait.trail]
  try {
    if (registration.lifetime !== 'TRANSIENT')
      return buildCached(registration, scope, trail, hinted)
    const isPart = trail.at(-1)?.parts?.includes(registration)
    return buildTransient(registration, scope, trail, (value) => {
      locals?.set(isPart ? registration : registration.key, value)
    })
  } catch (error) {
    // As a rejection it joins the waits already started, whose own failures are then handled.
    return Promise.reject(error)
  }
}

function buildCached(
  registration: Registration,
  asker: Scope,
  trail: Trail,
  hinted: boolean,
): Progress {
  const singleton = registration.lifetime === 'SINGLETON'
  let host = singleton ? registration.owner : asker
  if (!singleton && !asker.buildsScoped) {
    host = beneath(trail, asker, () => scopeFor(asker, registration.key))
  }
  if (isCached(host, registration)) return undefined
  let guess = host.guesses && Guess.of(host, registration)
  const failed = guess?.state === 'failed' ? guess : undefined
  if (guess && (failed || guess.isSpent)) {
    guess.drop()
    guess = undefined
  }
  const consumer = Guess.behind(asker)
  if (!hinted) guess?.takeFor(consumer)
  if (guess?.state === 'built') return undefined
  expectNoCycle(registration, trail, 0)
  expectOpen(asker, registration.key)

  const running = AsyncBuild.find(host, registration)
  const waiter = asker.consumer && AsyncBuild.find(asker.host, asker.consumer)
  // Two builds that began apart would otherwise wait for each other for ever.
  const route = waiter && running?.promise && routeBetween(running, waiter)
  if (route) throw cycle(pathOf([...trail, ...route]))

  if ((hinted || consumer) && !running) {
    guess = new Guess(registration, host).list()
    guess.retries = failed
    if (!hinted) guess.takeFor(consumer)
  }

  // A factory may read its cradle after an await, when only a view can tell who is asking.
  const build = running?.promise
    ? running
    : new AsyncBuild(
        registration,
        guess?.view(registration) ?? host.viewFor(registration),
        asker,
        trail,
        undefined,
      )
  if (waiter) waiter.awaits = [...(waiter.awaits ?? []), build]
  if (build.promise) return build.promise
  return singleton ? outsideAnyScope(() => run(build, trail)) : run(build, trail)
}

/** The builds through which `from` is waiting for `to`, if it is. */
function routeBetween(from: AsyncBuild, to: AsyncBuild): Registration[] | undefined {
  const routes = new Map([[from, [from.registration]]])
  for (const [build, route] of routes) {
    for (const next of build.awaits ?? []) {
      if (!routes.has(next)) routes.set(next, [...route, next.registration])
    }
  }
  return routes.get(to)
}

/** The search for waits finds cycles, except those through `.inject`. */
function expectNoCycle(registration: Registration, trail: Trail, from: number): void {
  if (trail.includes(registration, from)) throw cycle(pathOf([...trail, registration]))
  if (trail.length >= MAX_DEPTH) throw tooDeep(pathOf([...trail, registration]))
}

function buildTransient(
  registration: Registration,
  scope: Scope,
  trail: Trail,
  deliver: (instance: unknown) => void,
): Progress {
  // Beneath a singleton it is built by another container, which may wire it differently.
  expectNoCycle(registration, trail, trail.findLastIndex((by) => by.lifetime === 'SINGLETON') + 1)
  if (registration.definition.commit) beneath(trail, scope, () => scopeFor(scope, registration.key))
  return run(new AsyncBuild(registration, scope, scope, trail, deliver), trail)
}

/** Waits for the dependencies, runs any `.inject` and waits for what that leaves, then creates. */
function run(build: AsyncBuild, trail: Trail): Progress {
  const { registration, scope } = build
  try {
    const { list } = waitsOf(registration, scope)
    const { kind, wiring } = registration.definition
    // A provider with nothing to wait for, as a transaction usually is.
    const isReady = list.length === 0 && wiring?.injectors === undefined && kind === 'async'
    build.promise = isReady && !scope.unit.isClosed ? build.create() : prepare(build, list, trail)
  } catch (error) {
    build.fail(error)
  }
  return build.promise
}

function prepare(build: AsyncBuild, waits: readonly Wait[], trail: Trail): Progress {
  const { registration, scope } = build
  build.locals = new Map()
  const create = (): Progress => build.create()
  const injectThenCreate = (): Progress => {
    const rest = waitsForKeys(registration, build.inject(), scope, build.locals)
    return build.after(awaitAll(rest, scope, trail, build.locals), create)
  }
  const waited = awaitAll(waits, scope, trail, build.locals)
  return build.after(waited, registration.definition.wiring?.injectors ? injectThenCreate : create)
}
