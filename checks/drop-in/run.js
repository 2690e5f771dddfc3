// Runs the same source on real awilix and on the drop-in, and compares what it prints.
// Usage: node checks/drop-in/run.js [program...]. SEED and RUNS explore more random containers.
import assert from 'node:assert/strict'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, parse } from 'node:path'
import { check, chosenFrom, run, runTool } from '../command.js'
import { copiesOf, readJson } from '../install/npm.js'
import { lint } from '../install/tarballs.js'
import { ALIASES, createMoved, createReal, packAll } from './projects.js'

const here = import.meta.dirname
const work = mkdtempSync(join(tmpdir(), 'scopewire-drop-in-'))
const [real, moved] = ['real', 'moved'].map((name) => join(work, name))
const inBoth = (action) => Promise.all([real, moved].map(action))
const node = (cwd, ...args) => run(process.execPath, args, { cwd, timeout: 120_000 })

async function compare(file) {
  const [theirs, ours] = await inBoth(async (cwd) => (await node(cwd, file)).split('\n'))
  assert.equal(theirs.at(-2), 'done', 'The program stopped early on awilix.')
  const different = theirs.flatMap((line, at) =>
    line === ours[at] ? [] : `awilix:  ${line}\ndrop-in: ${ours[at]}`,
  )
  assert(different.length === 0, different.slice(0, 5).join('\n\n'))
}

const programs = readdirSync(join(here, 'app/programs')).map((file) => [
  parse(file).name,
  () => compare(join('programs', file)),
])
let tarballs

const checks = {
  ...Object.fromEntries(programs),
  async typescript() {
    await inBoth((cwd) => runTool('tsc', ['--project', 'typescript'], { cwd }))
    await compare('typescript/dist/decorators.js')
  },
  async 'native-types'() {
    await runTool('tsc', ['--project', 'native'], { cwd: moved })
  },
  async jest() {
    const jest = join(here, 'node_modules/jest/bin/jest.js')
    await inBoth((cwd) => node(cwd, jest, '--runInBand', '--no-cache', '--no-watchman'))
  },
  async mixed() {
    const output = await node(moved, 'native/mixed.cjs', join(here, 'node_modules/awilix'))
    assert.equal(output, 'done\n')
  },
  async packages() {
    for (const name of ALIASES) await lint(tarballs[name])
  },
}
const chosen = chosenFrom(checks)

try {
  const installed = await check('install under the names of awilix', async () => {
    createReal(real)
    tarballs = await packAll(join(work, 'tarballs'))
    await createMoved(moved, tarballs)
    for (const name of ALIASES) {
      const copies = copiesOf(moved, name).map((folder) => readJson(folder, 'package.json').name)
      assert.deepEqual(copies, [`@scopewire/${name}`])
      assert.equal(readJson(real, 'node_modules', name, 'package.json').name, name)
    }
  })
  if (installed) for (const name of chosen) await check(name, checks[name])
} finally {
  rmSync(work, { recursive: true, force: true })
}
