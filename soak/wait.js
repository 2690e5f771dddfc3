import { setTimeout as sleep } from 'node:timers/promises'

/** Whether `condition` came true in time. */
export async function eventually(condition, seconds) {
  const deadline = performance.now() + seconds * 1000
  while (!(await condition())) {
    if (performance.now() > deadline) return false
    await sleep(100)
  }
  return true
}
