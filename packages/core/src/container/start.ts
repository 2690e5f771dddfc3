import { disposed } from '../errors/wiring.js'
import { buildsLanded, discard, whenQuiet } from '../lifecycle/discard.js'
import { DONE, ignore } from '../promises.js'
import type { Registration } from '../registry/registration.js'
import { withInstance } from '../resolution/async.js'
import { expectOpen } from '../resolution/guards.js'
import { instanceOf } from '../resolution/resolve.js'
import type { Scope } from '../scope.js'
import type { ValidationReport } from '../types/index.js'
import { verticesOf } from '../validation/graph.js'
import { validate } from '../validation/validate.js'
import { type Mark, markOf, rewind, timesRewound } from './rewind.js'

/** Calls that overlap build the same singletons, so they are undone together or not at all. */
interface StartUp {
  readonly before: Mark
  readonly rewinds: number
  running: number
}

const startUps = new WeakMap<Scope, StartUp>()

export async function start(scope: Scope): Promise<ValidationReport> {
  expectOpen(scope)
  const vertices = verticesOf(scope)
  const checked = validate(vertices)
  const singletons = vertices
    .map((vertex) => vertex.registration)
    .filter(({ lifetime, isValue }) => lifetime === 'SINGLETON' && !isValue)
  const hasAsyncTransient = vertices.some(
    ({ registration }) => isAsync(registration) && registration.lifetime === 'TRANSIENT',
  )

  const startUp = joinStartUp(scope)
  const build = async (singleton: Registration): Promise<void> => {
    if (isOvertaken(scope, startUp)) throw disposed([singleton.key])
    // Once the async ones are built nothing is left to wait for, so no hints need reading.
    if (!hasAsyncTransient && !isAsync(singleton))
      return void instanceOf(singleton, singleton.owner)
    return withInstance(singleton, singleton.owner, ignore)
  }
  try {
    await Promise.all(singletons.filter(isAsync).map(build))
    for (const singleton of singletons) await build(singleton)
  } catch (error) {
    // Builds that run beside a failed one must land before they can be disposed.
    await buildsLanded(scope.unit)
    startUp.running--
    await undo(scope, startUp).catch((failure) => scope.unit.report(failure))
    throw error
  }
  startUps.delete(scope)
  return checked
}

const isAsync = ({ definition }: Registration): boolean => definition.kind === 'async'

function joinStartUp(scope: Scope): StartUp {
  let startUp = startUps.get(scope)
  if (!startUp?.running || isOvertaken(scope, startUp)) {
    startUp = { before: markOf(scope), rewinds: timesRewound(scope), running: 0 }
    startUps.set(scope, startUp)
  }
  startUp.running++
  return startUp
}

/** `dispose()` or `restore()` has come between, and sees to what was built. */
function isOvertaken(scope: Scope, { rewinds }: StartUp): boolean {
  return scope.unit.isClosing || timesRewound(scope) !== rewinds
}

function undo(scope: Scope, startUp: StartUp): Promise<void> {
  const { unit } = scope
  const { newestHook } = unit
  const built = scope.singletons?.length
  return whenQuiet(unit, () => {
    // If the app has carried on meanwhile, all stays until `dispose()`.
    const carriedOn = unit.newestHook !== newestHook || scope.singletons?.length !== built
    const isLast = startUps.get(scope) === startUp && startUp.running === 0
    if (carriedOn || !isLast || isOvertaken(scope, startUp)) return DONE
    return discard(unit, rewind(scope, startUp.before), false)
  })
}
