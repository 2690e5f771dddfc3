// A cold start, as on Lambda. Each sample is a process that runs `first-reply-app.js` once.
import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

const pathOf = (/** @type {string} */ path) => fileURLToPath(new URL(path, import.meta.url))

/** @type {import('./index.js').Workload} */
export async function firstReply({ graph, variant }) {
  const args = [
    pathOf('./first-reply-app.js'),
    variant.clone ?? pathOf('../..'),
    JSON.stringify(graph),
  ]
  return async () => {
    const { stdout } = await promisify(execFile)(process.execPath, args)
    return { total: Number(stdout), count: 1 }
  }
}
