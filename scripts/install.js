// Installs a folder's locked dependencies unless they are there already, so that `npm start` and
// `npm test` work on a fresh clone. Usage: node scripts/install.js [folder]
import { execSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { join } from 'node:path'

const folder = process.argv[2] ?? '.'
const modified = (file) => statSync(join(folder, file), { throwIfNoEntry: false })?.mtimeMs ?? 0

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  execSync('npm ci --include=dev --no-audit', { cwd: folder, stdio: 'inherit' })
}
