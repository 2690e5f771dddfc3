// Both ends of the one conversation between processes: "work for this long", and a sample back.
import { fork } from 'node:child_process'

/**
 * @import { Sample, Sampler } from '../workloads/index.js'
 * @typedef {Sample & { cores: number }} Answer `cores` is CPU time over elapsed time.
 * @typedef {{ pid: number, ready: Promise<unknown>, ask: (ms: number) => Promise<Answer>, stop: () => Promise<unknown> }} Child
 */

const PATIENCE_MS = 60_000

/**
 * Starts `file` under the Node that runs this process.
 * @type {(file: URL, args: string[], execArgv?: string[]) => Child}
 */
export function startChild(file, args, execArgv = []) {
  const child = fork(file, args, { execArgv, env: { ...process.env, NODE_ENV: 'production' } })
  const exited = new Promise((resolve) => child.once('exit', resolve))

  /** @type {(ms: number) => Promise<Answer>} */
  const nextMessage = (ms) =>
    new Promise((resolve, reject) => {
      const fail = (/** @type {string} */ how) => {
        clearTimeout(timer)
        reject(new Error(`"${args.slice(0, 3).join(' ')}" ${how}`))
      }
      const timer = setTimeout(fail, ms + PATIENCE_MS, 'stopped answering')
      exited.then(() => fail('ended early'))
      child.once('message', (/** @type {Answer} */ answer) => {
        clearTimeout(timer)
        resolve(answer)
      })
    })

  return {
    pid: child.pid ?? 0,
    ready: nextMessage(0),
    ask(ms) {
      // A failed send means that the child has ended, which nextMessage reports.
      child.send(ms, () => {})
      return nextMessage(ms)
    },
    stop() {
      child.kill()
      return exited
    },
  }
}

/** @param {Sampler} sample */
export function answerParent(sample) {
  process.on('message', async (ms) => {
    const start = performance.now()
    const before = process.cpuUsage()
    const result = await sample(Number(ms))
    const { user, system } = process.cpuUsage(before)
    process.send?.({ ...result, cores: (user + system) / 1000 / (performance.now() - start) })
  })
  process.on('disconnect', () => process.exit())
  process.send?.('ready')
}
