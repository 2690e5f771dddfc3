// Builds what has changed. Usage: node scripts/build.js [turbo's options]
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'

const root = join(import.meta.dirname, '..')
const OUTPUT = /\.(js|d\.ts)(\.map)?$/

const list = (folder, options) => (existsSync(folder) ? readdirSync(folder, options) : [])

/** Neither tsc nor turbo's cache removes the output of a deleted source, so it would be packed. */
function removeStaleOutput(workspace) {
  for (const file of list(join(workspace, 'dist'), { recursive: true })) {
    if (OUTPUT.test(file) && !existsSync(join(workspace, 'src', file.replace(OUTPUT, '.ts')))) {
      rmSync(join(workspace, 'dist', file), { force: true })
    }
  }
}

for (const group of ['packages', 'examples']) {
  for (const name of list(join(root, group))) removeStaleOutput(join(root, group, name))
}

// The log goes to stderr, since `npm pack --json` owns stdout.
const args = ['scripts/turbo.js', 'run', 'build', ...process.argv.slice(2)]
const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] })
process.exitCode = status ?? 1
