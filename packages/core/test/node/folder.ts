import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

/** Writes files into a folder that lasts for one test. Its name has what globs and URLs trip on. */
export function folderWith(files) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'my app (x86) [1] #%20 ')))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  for (const [name, content] of Object.entries({ 'package.json': '{"type":"module"}', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

export const packageFolder = fileURLToPath(new URL('../..', import.meta.url))

/** Runs Node where the package can be imported by name, and gives its output. */
export function runNode(args, env = {}) {
  return execFileSync(process.execPath, args, {
    cwd: packageFolder,
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  })
}

export const rejectionOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('Expected a rejection')),
    (error) => error,
  )
