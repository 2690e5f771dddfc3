// A hinted provider may never settle, say as it waits for what its consumer will do. So a hint waits
// only so long, and no later one waits for that provider until it has settled or has been missed.
import { PATIENCE_MS } from '../lifecycle/unread.js'
import { ignore, startTimer } from '../promises.js'
import type { Registration } from '../registry/registration.js'

const overdue = new WeakSet<Registration>()

export function isOverdue(provider: Registration): boolean {
  return overdue.has(provider)
}

/** It was read and wasn't ready, so it is worth waiting for after all. */
export function noteMissed(provider: Registration): void {
  overdue.delete(provider)
}

/** Never rejects: a failure is for whoever reads the provider, if anyone does. */
export function patiently(provider: Registration, building: Promise<void>): Promise<void> {
  // It has a time limit of its own.
  if (provider.definition.wiring?.transaction) return building.catch(ignore)
  return new Promise((resolve) => {
    const timer = startTimer(PATIENCE_MS, () => {
      overdue.add(provider)
      resolve()
    })
    const settled = (): void => {
      clearTimeout(timer)
      overdue.delete(provider)
      resolve()
    }
    building.then(settled, settled)
  })
}
