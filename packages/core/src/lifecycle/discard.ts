// Disposing some instances of a container that stays open, or has closed already.
import { DONE, isThenable, startTimer } from '../promises.js'
import { DEFAULT_TIMEOUT_MS } from './disposal.js'
import type { Hook } from './hooks.js'
import { Mishaps } from './mishaps.js'
import type { Work } from './pending.js'
import type { Unit } from './unit.js'

/** Runs their disposers in turn. Synchronous until one isn't. */
async function disposeEach(
  unit: Unit,
  hooks: readonly Hook[],
  ok: boolean,
  work: Work,
): Promise<void> {
  const pending = unit.track(work)
  const mishaps = new Mishaps()
  for (const hook of hooks) {
    try {
      const result = unit.callDisposer(hook, ok)
      if (isThenable(result)) await result
    } catch (error) {
      mishaps.addError(error)
    }
  }
  pending.remove(work)
  const failure = mishaps.toError()
  if (failure) throw failure
}

/** Disposes those of the hooks that the unit still has. One that is closing sees to them itself. */
export function discard(
  unit: Unit,
  hooks: ReadonlySet<Hook>,
  ok: boolean,
  work: Work = 'task',
): Promise<void> {
  return unit.isClosing || hooks.size === 0 ? DONE : disposeEach(unit, unit.disown(hooks), ok, work)
}

/** Disposes an instance that nobody wants any more: in its turn if disposers are running, else now. */
export function discardLate(unit: Unit, hook: Hook, older: Hook | undefined): void {
  if (unit.isClosing && !unit.isClosed) unit.adoptAhead(hook, older)
  else disposeEach(unit, [hook], false, 'build').catch((error) => unit.report(error))
}

/** Settles when the async builds here and below have landed, or have had their time. */
export function buildsLanded({ pending }: Unit): Promise<void> | undefined {
  if (!pending.hasBuilds) return undefined
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer)
      stop()
      resolve()
    }
    const timer = startTimer(DEFAULT_TIMEOUT_MS, end)
    const stop = pending.when(() => !pending.hasBuilds, end)
  })
}

/**
 * Runs `act` now or, if requests, jobs or other work are under way, once they have ended. The caller
 * doesn't wait for that, since it may be one of them.
 */
export function whenQuiet(unit: Unit, act: () => Promise<void>): Promise<void> {
  const { pending } = unit
  if (!pending.hasMoreThanBuilds) return act()
  pending.when(
    () => !pending.hasWork,
    () => void act().catch((error) => unit.report(error)),
  )
  return DONE
}
