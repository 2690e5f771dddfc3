// The hooks of what was built for a hint that nobody has read. The app never asked for these
// instances, so their failures are only reported, and they hold their unit up only so long.
import { DisposedError } from '../errors/errors.js'
import { quote } from '../errors/wiring.js'
import { isThenable, startTimer } from '../promises.js'
import type { Hook } from './hooks.js'
import type { Unit } from './unit.js'

/** How long anything waits for the sake of a hint. */
export const PATIENCE_MS = 30_000

export function isUnread({ builder: { guess } }: Hook): boolean {
  return guess !== undefined && !guess.wasClaimed
}

/** An optional hook commits only now, since until now somebody might have come to write to it. */
export function closeUnread(unit: Unit, hook: Hook, ok: boolean): unknown {
  const { dispose, value } = hook
  const { commit } = hook.registration.definition
  const onFailure = (error: unknown): void => unit.report(error)
  const close = (): unknown =>
    callUnread(hook, () => dispose?.(value, unit.outcomeFor(hook, ok)), onFailure)
  if (hook.commit !== 'optional' || !ok || !unit.verdict.mayCommit) return close()
  hook.commit = 'done'
  const committing = callUnread(
    hook,
    () => commit?.(value),
    (error) => {
      hook.commit = 'failed'
      onFailure(error)
    },
  )
  return committing ? committing.then(close) : close()
}

/** Neither throws nor rejects. */
function callUnread(
  { registration: { key } }: Hook,
  call: () => unknown,
  onFailure: (error: unknown) => void,
): Promise<void> | undefined {
  let result: unknown
  try {
    result = call()
  } catch (error) {
    onFailure(error)
  }
  if (!isThenable(result)) return undefined
  return new Promise((resolve) => {
    const timer = startTimer(PATIENCE_MS, () => {
      const message = `A hook of ${quote(key)}, which nobody has read, has not finished after ${PATIENCE_MS} ms.`
      onFailure(new DisposedError('DISPOSE_TIMEOUT', message, { path: [key] }))
      resolve()
    })
    const end = (): void => {
      clearTimeout(timer)
      resolve()
    }
    Promise.resolve(result).catch(onFailure).then(end)
  })
}
