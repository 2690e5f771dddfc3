// Installs Scopewire outside the checkout in each way that users can, and uses it there.
// Usage: node checks/install/run.js [packed] [git]
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { check, chosenFrom } from '../command.js'
import { checkConsumer } from './consumer.js'
import { fromGit, fromTarballs } from './sources.js'

const sources = { packed: fromTarballs, git: fromGit }

const names = chosenFrom(sources)
const workspace = realpathSync(mkdtempSync(join(tmpdir(), 'scopewire-install-')))
for (const name of names) {
  const folder = join(workspace, name)
  mkdirSync(folder)
  let source
  const ready = await check(`${name}: is ready to install`, async () => {
    source = await sources[name](folder)
  })
  if (!ready) continue
  for (const framework of ['express', 'koa']) {
    await checkConsumer(`${name}, ${framework}`, source, framework, join(folder, framework))
  }
}

if (process.exitCode) console.log(`The folders are kept in ${workspace}`)
else rmSync(workspace, { recursive: true })
