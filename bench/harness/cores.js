// Left to the scheduler, a server and its client share a core in some turns and not in others, and
// the same request then takes from one to two times as long.
import { spawnSync } from 'node:child_process'

/** @type {(...args: string[]) => string} Empty where there is no `taskset`, which is Linux's. */
const taskset = (...args) => spawnSync('taskset', args, { encoding: 'utf8' }).stdout ?? ''

/**
 * Gives each of two processes a core of its own, if the system allows.
 * @type {(first: number, second: number) => void}
 */
export function keepApart(first, second) {
  const cores = taskset('-pc', `${first}`).split(':')[1]?.match(/\d+/g) ?? []
  if (cores.length < 2) return
  taskset('-apc', cores[0], `${first}`)
  taskset('-apc', cores[1], `${second}`)
}
