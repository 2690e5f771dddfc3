// Compares how long `tsc` takes over one generated app with Scopewire's types and with awilix's.
// Usage: npm run bench:types [-- rounds]
import { spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { generateApp } from './apps.js'

/** `target` is the most that the whole run may take, as a multiple of awilix's time. */
const SHAPES = {
  modules: { title: '50 modules, by use()', target: 1.3 },
  maps: { title: '50 maps, by register()', target: 1.3 },
  chain: { title: '200 chained register() calls', target: 1.3 },
  handlers: { title: '50 modules, 200 checked handlers', target: 1.5 },
}
const CHECK_PHASE_TARGET = 2

const require = createRequire(import.meta.url)
const here = import.meta.dirname
const generated = join(here, 'generated')
const rounds = Number(process.argv[2] ?? 5)
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('Rounds must be a positive integer.')

function write(library, shape) {
  const folder = join(generated, `${library}-${shape}`)
  mkdirSync(folder, { recursive: true })
  for (const [name, source] of Object.entries(generateApp(library, shape))) {
    writeFileSync(join(folder, name), source)
  }
  return folder
}

function measure(folder) {
  const tsc = require.resolve('typescript/lib/tsc.js')
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--require', join(here, 'cpu-time.cjs'), tsc, '--project', folder, '--extendedDiagnostics'],
    { encoding: 'utf8' },
  )
  if (status !== 0) throw new Error(`${folder} doesn't compile:\n${stdout}${stderr}`)
  const read = (label) => Number(new RegExp(`^${label}:\\s+([\\d.]+)`, 'm').exec(stdout)[1])
  return { cpu: read('CPU time'), check: read('Check time') }
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

function compare(shape) {
  const folders = { scopewire: write('scopewire', shape), awilix: write('awilix', shape) }
  // The two take turns, and swap places each round, so that load on the machine hits both alike.
  const pairs = Array.from({ length: rounds }, (_, round) => {
    const order = round % 2 ? ['awilix', 'scopewire'] : ['scopewire', 'awilix']
    return Object.fromEntries(order.map((library) => [library, measure(folders[library])]))
  })
  const typical = (read) => Number(median(pairs.map(read)).toFixed(2))
  return {
    'Scopewire, CPU s': typical((pair) => pair.scopewire.cpu),
    'awilix, CPU s': typical((pair) => pair.awilix.cpu),
    ratio: typical((pair) => pair.scopewire.cpu / pair.awilix.cpu),
    'ratio, check phase': typical((pair) => pair.scopewire.check / pair.awilix.check),
  }
}

rmSync(generated, { recursive: true, force: true })
const { version } = require('typescript/package.json')
console.log(`TypeScript ${version}, Node ${process.versions.node}, ${cpus()[0].model}`)
console.log(`1,000 services; medians of ${rounds} rounds`)

const results = Object.entries(SHAPES).map(([shape, { title, target }]) => [
  title,
  { ...compare(shape), target },
])
console.table(Object.fromEntries(results))
const misses = ([, row]) => row.ratio > row.target || row['ratio, check phase'] > CHECK_PHASE_TARGET
if (results.some(misses)) process.exitCode = 1
