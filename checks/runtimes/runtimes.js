// How each runtime is checked, given a scratch folder. Update checks and telemetry are off.
import assert from 'node:assert/strict'
import { copyFileSync, existsSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { run } from '../command.js'

const installed = (path) => join(import.meta.dirname, 'node_modules', path)
const program = (name) => join(import.meta.dirname, 'programs', name)

const suiteOn = (name) => () => {
  const node = installed(`${name}/bin/node`)
  // Tests that start `node` by name get the same one.
  const env = { PATH: `${dirname(node)}${delimiter}${process.env.PATH}` }
  return run(node, ['node_modules/vitest/vitest.mjs', 'run'], { env, stdio: 'inherit', timeout: 0 })
}

async function bun() {
  const env = { DO_NOT_TRACK: '1', BUN_ENABLE_CRASH_REPORTING: '0' }
  const args = ['--no-install', program('server.js')]
  assert.equal(await run(installed('.bin/bun'), args, { env }), 'passed\n')
}

async function deno(folder) {
  const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: folder }
  const args = ['run', '--no-remote', '--no-lock', '--no-prompt', program('server.js')]
  assert.equal(await run(installed('.bin/deno'), args, { env }), 'passed\n')
}

async function workerd(folder) {
  await bundle('worker.js', folder, { format: 'esm', external: ['node:async_hooks'] })
  copyFileSync(program('worker.capnp'), join(folder, 'worker.capnp'))
  await run(installed('.bin/workerd'), ['test', 'worker.capnp'], { cwd: folder })
}

async function chromium(folder) {
  await bundle('page.js', folder, { minify: true })
  copyFileSync(program('page.html'), join(folder, 'page.html'))
  const page = await run(findChromium(), [
    '--headless',
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    `--user-data-dir=${join(folder, 'profile')}`,
    // Chromium won't start as root with its sandbox on.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    '--virtual-time-budget=10000',
    '--dump-dom',
    pathToFileURL(join(folder, 'page.html')).href,
  ])
  assert.match(page, /<body>passed<\/body>/)
}

const bundle = (name, outdir, options) =>
  build({ entryPoints: [program(name)], outdir, bundle: true, platform: 'browser', ...options })

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome']
  const folders = process.env.PATH.split(delimiter)
  const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)))
  const found = paths.find((path) => existsSync(path))
  assert(found, `None of ${names.join(', ')} is on PATH.`)
  return found
}

export const runtimes = {
  bun,
  deno,
  workerd,
  chromium,
  node20: suiteOn('node20'),
  node22: suiteOn('node22'),
  node24: suiteOn('node24'),
}
