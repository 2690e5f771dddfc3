// A timer that keeps no process alive, and yet isn't lost: a process that has run out of work may be
// waiting for just what it would do.
import { ignore, startTimer } from '../promises.js'

const due = new Set<() => void>()
/** Node exits after 'beforeExit' unless there is another turn to take. */
let mayBeExiting = false

function runDue(): void {
  mayBeExiting = true
  for (const run of [...due]) if (due.has(run)) run()
}

/** Runs `act` after `ms`, or when the process would exit. Returns a function that cancels it. */
export function runByExit(ms: number, act: () => void): () => void {
  const cancel = (): void => {
    clearTimeout(timer)
    if (due.delete(run) && due.size === 0) globalThis.process?.off?.('beforeExit', runDue)
  }
  const run = (): void => {
    cancel()
    act()
  }
  const timer = startTimer(ms, run)
  timer.unref?.()
  if (due.size === 0) globalThis.process?.on?.('beforeExit', runDue)
  due.add(run)
  if (mayBeExiting) startTimer(0, ignore)
  mayBeExiting = false
  return cancel
}
