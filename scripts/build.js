// Builds what has changed. Usage: node scripts/build.js [turbo's options]
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { readManifest } from './package/manifest.js'
import { removeStaleOutput } from './package/output.js'

const root = join(import.meta.dirname, '..')

// The log goes to stderr, since `npm pack --json` owns stdout.
const args = ['scripts/turbo.js', 'run', 'build', ...process.argv.slice(2)]
const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] })
process.exitCode = status ?? 1

const groups = readManifest(root).workspaces.map((glob) => join(root, dirname(glob)))
for (const group of groups.filter(existsSync)) {
  for (const name of readdirSync(group)) removeStaleOutput(join(group, name))
}
