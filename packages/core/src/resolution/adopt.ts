// Hands a new instance to the unit that will commit and dispose it.
import { invalid } from '../errors/arguments.js'
import { quote } from '../errors/wiring.js'
import { discard } from '../lifecycle/discard.js'
import { type Hook, hookOf, toArray } from '../lifecycle/hooks.js'
import { isThenable } from '../promises.js'
import type { Registration } from '../registry/registration.js'
import type { Definition, Disposer } from '../resolvers/resolver.js'
import type { Owned, Scope } from '../scope.js'
import { Guess } from './guess.js'
import { cradleWith, type Locals } from './invoke.js'
import { currentKeeper } from './stack.js'

// Where a runtime lacks these, compilers use the registered symbols.
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')
const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose')

function disposeMethodOf(instance: unknown): unknown {
  for (const symbol of [ASYNC_DISPOSE, DISPOSE]) {
    try {
      const method = (instance as Record<symbol, unknown>)[symbol]
      if (method !== undefined && method !== null) return method
    } catch {
      // A strict Proxy throws on a name that it doesn't know.
    }
  }
  return undefined
}

const disposeItself: Disposer = (instance) =>
  (disposeMethodOf(instance) as () => void).call(instance)

function disposerOf({ kind, dispose, origin }: Definition, value: unknown): Disposer | undefined {
  if (dispose !== undefined || kind !== 'class' || origin) return dispose
  return typeof disposeMethodOf(value) === 'function' ? disposeItself : undefined
}

/** Looking for a dispose symbol costs as much as a build, so a class is judged by its first instance. */
export function adopt(
  registration: Owned<Registration, 'hooked'>,
  scope: Scope,
  value: unknown,
  mayCommit = true,
): void {
  const { definition } = registration
  const dispose = disposerOf(definition, value)
  const commits = definition.commit !== undefined
  if (dispose === undefined && !commits) registration.hooked = false
  else {
    const hook = hookOf(registration, scope, value, dispose, commits && mayCommit)
    if (scope.guess !== undefined) Guess.behind(scope)?.own(hook)
    if (registration.lifetime === 'TRANSIENT' && scope.parent === undefined) noteKeeper(hook)
    scope.unit.adopt(hook)
  }
}

/** An injector or a custom resolver builds on the root itself, and not on its singleton's view. */
const keepers = new WeakMap<Hook, Registration>()

function noteKeeper(hook: Hook): void {
  const keeper = hook.builder.consumer ? undefined : currentKeeper()
  if (keeper) keepers.set(hook, keeper)
}

/** Runs `.init` first. The instance is disposed even if that fails. */
export function initAndAdopt(
  registration: Registration,
  scope: Scope,
  locals: Locals | undefined,
  value: unknown,
): unknown {
  let initialised = false
  try {
    for (const init of registration.definition.wiring?.inits ?? []) {
      const result = init(value, locals ? cradleWith(scope, locals) : scope.cradle)
      if (result !== value && isThenable(result)) {
        result.then(undefined, () => {})
        throw invalid(`.init() of ${quote(registration.key)} must be synchronous. Use asAsync().`)
      }
    }
    initialised = true
    return value
  } finally {
    if (registration.hooked) adopt(registration, scope, value, initialised)
  }
}

/** What was built for a singleton that failed would stay until shutdown, once for each attempt. */
export function discardTransients(view: Scope): void {
  const isFor = (scope: Scope): boolean =>
    scope === view ||
    (scope.guess?.registration.lifetime === 'TRANSIENT' && scope.consumer === view.consumer)
  for (let build = view.host.builds; build; build = build.next) {
    if (!isFor(build.scope) || !build.promise) continue
    // It may be using one of them, and will be one itself.
    const again = (): void => discardTransients(view)
    build.promise.then(again, again)
    return
  }
  const { unit } = view
  const orphans = toArray(unit.newestHook).filter(
    (hook) => isFor(hook.builder) || keepers.get(hook) === view.consumer,
  )
  discard(unit, new Set(orphans), false, 'build').catch((error) => unit.report(error))
}
