// Installs Scopewire outside the checkout in each way that users can, and uses it there.
// Usage: node checks/install/run.js [packed] [git] [pnpm]
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { check, chosenFrom } from '../command.js'
import { checkConsumer } from './consumer.js'
import { fromGit, fromPnpm, fromTarballs } from './sources.js'
import { checkToolChains } from './tool-chains.js'

const sources = { packed: fromTarballs, git: fromGit, pnpm: fromPnpm }

// The tool chains are slow, so they try each set of package names and each framework once.
const TOOL_CHAINS = ['packed, koa', 'git, express']

const names = chosenFrom(sources)
const workspace = realpathSync(mkdtempSync(join(tmpdir(), 'scopewire-install-')))
await Promise.all(names.map(checkSource))

if (process.exitCode) console.log(`The folders are kept in ${workspace}`)
else rmSync(workspace, { recursive: true })

async function checkSource(name) {
  const folder = join(workspace, name)
  mkdirSync(folder)
  let source
  const ready = await check(`${name}: is ready to install`, async () => {
    source = await sources[name](folder)
  })
  if (!ready) return
  for (const framework of ['express', 'koa']) {
    const label = `${name}, ${framework}`
    const project = [label, source, framework, join(folder, framework)]
    const installed = await checkConsumer(...project)
    if (installed && TOOL_CHAINS.includes(label)) await checkToolChains(...project)
  }
}
