// Compares how long `tsc` takes over one generated app with Scopewire's types and with awilix's.
// Usage: npm run bench:types [-- rounds]
import { spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { generateApp } from './apps.js'

const TARGET_RATIO = 2
const SHAPES = {
  modules: '50 modules, by use()',
  maps: '50 maps, by register()',
  chain: '200 chained register() calls',
}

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
console.log(
  `1,000 services; medians of ${rounds} rounds; the target is a ratio of ${TARGET_RATIO} at most`,
)

const results = Object.entries(SHAPES).map(([shape, title]) => [title, compare(shape)])
console.table(Object.fromEntries(results))
const ratios = results.flatMap(([, row]) => [row.ratio, row['ratio, check phase']])
if (ratios.some((ratio) => ratio > TARGET_RATIO)) process.exitCode = 1
