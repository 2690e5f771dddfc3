// A timer that keeps no process alive, and yet isn't lost: a process that has run out of work may be
// waiting for just what it would do.
import { startTimer } from '../promises.js'

const due = new Set<() => void>()

function runDue(): void {
  for (const run of [...due]) if (due.has(run)) run()
  // What they set going may start more of them, and Node asks again only after another turn.
  startTimer(0, () => {})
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
  return cancel
}
