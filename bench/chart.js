// Draws result files as one SVG: node bench/chart.js node20.json node24.json --out chart.svg
import { readFileSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { barChart } from './report/svg.js'

/** @import { Results } from './report/results.js' */

const USAGE = 'Usage: node bench/chart.js <results.json>... [--row NAME] [--out FILE]'

/** @type {(file: string, rowName: string) => import('./report/svg.js').Series} */
function readSeries(file, rowName) {
  const text = readFileSync(file, 'utf8')
  /** @type {Partial<Results>} */
  const { machine, rows } = text.startsWith('{') ? JSON.parse(text) : {}
  if (!machine || !rows) throw new Error(`${file} was not written by npm run bench -- --json.`)
  const row = rows.find(({ name }) => name === rowName)
  if (row) return { name: `Node ${machine.node.split('.')[0]}`, row }
  throw new Error(
    `${file} has no row "${rowName}", only: ${rows.map(({ name }) => name).join(', ')}.`,
  )
}

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { row: { type: 'string', default: 'request' }, out: { type: 'string' } },
  })
  if (positionals.length === 0) throw new Error('Name at least one results file.')
  const svg = barChart(positionals.map((file) => readSeries(file, values.row)))
  if (values.out) writeFileSync(values.out, svg)
  else process.stdout.write(svg)
} catch (error) {
  console.error(`${error instanceof Error ? error.message : error}\n${USAGE}`)
  process.exitCode = 2
}
