// Builds and runs the app in ./consumer as a user of one framework would.
import assert from 'node:assert/strict'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { check, root, run, runTool } from '../command.js'
import { copyInto } from './files.js'
import { copiesOf, locked, readJson } from './npm.js'

const NEEDS = {
  express: ['express', '@types/express'],
  koa: ['koa', '@types/koa', '@koa/router'],
}

// Koa's own types depend on Express's, through @types/cookies.
const ABSENT = { express: NEEDS.koa, koa: ['express'] }

/** Tells whether the project was installed. */
export async function checkConsumer(label, source, framework, folder) {
  const step = (name, action) => check(`${label}: ${name}`, action)
  const node = (file) => run(process.execPath, [file], { cwd: folder, timeout: 120_000 })
  const tsc = (...flags) => runTool('tsc', flags, { cwd: folder })

  const packages = [...NEEDS[framework], '@types/node', 'zod'].map(locked)
  if (!(await step('installs', () => source.install(folder, framework, packages)))) return false
  copyApp(folder, framework, source.rename)

  await step('has one copy of core, and nothing of the other framework', () => {
    assert.equal(copiesOf(folder, '@scopewire/core').length, 1)
    assert.deepEqual(
      ABSENT[framework].flatMap((name) => copiesOf(folder, name)),
      [],
    )
  })
  await step('type-checks under nodenext', () => tsc())
  await step("imports none of the other framework's types", async () => {
    const imports = await tsc('--explainFiles', '--listFilesOnly')
    const ours = /Imported via ['"](express|koa)\b.* from file '[^']*scopewire\//g
    const imported = new Set([...imports.matchAll(ours)].map((match) => match[1]))
    assert.deepEqual([...imported], [framework])
  })
  await step('type-checks under bundler', () =>
    tsc('--noEmit', '--module', 'preserve', '--moduleResolution', 'bundler'),
  )
  await step('serves by import', () => node('dist/app.js'))
  await step('serves by require', () => node('dist/required.cjs'))
  await step('composes, validates, draws, loads and configures', () => node('dist/features.js'))
  await step('runs the scopewire command', () => checkCommand(folder))
  return true
}

function copyApp(folder, framework, rename) {
  cpSync(join(import.meta.dirname, 'consumer/tsconfig.json'), join(folder, 'tsconfig.json'))
  for (const part of ['common', framework])
    copyInto(join(folder, 'src'), `consumer/${part}`, rename)
}

async function checkCommand(folder) {
  const scopewire = (args, status) =>
    run(join(folder, 'node_modules/.bin/scopewire'), args, { cwd: folder, status })
  assert.equal(await scopewire(['--version']), `${readJson(root, 'package.json').version}\n`)
  await scopewire(['check', 'dist/container.js'])
  await scopewire(['check', 'dist/miswired.js'], 1)
  assert.match(
    await scopewire(['graph', 'dist/container.js', '--format', 'dot']),
    /digraph.*todos/s,
  )
}
