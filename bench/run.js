// `npm run bench`: measures the rows and prints them as Markdown. Progress goes to stderr.
import { writeFileSync } from 'node:fs'
import { describeMachine } from './harness/machine.js'
import { help, parseOptions } from './harness/options.js'
import { measureRow } from './harness/rounds.js'
import { machineSection, rowSection, targetsSection } from './report/markdown.js'
import { rowResult } from './report/results.js'

/** @param {unknown} error */
const messageOf = (error) => (error instanceof Error ? error.message : String(error))

function readOptions() {
  try {
    return parseOptions(process.argv.slice(2))
  } catch (error) {
    console.error(`${messageOf(error)}\nSee: npm run bench -- --help`)
    process.exit(2)
  }
}

const options = readOptions()
if (options.help) {
  console.log(help)
  process.exit()
}

/** @type {import('./report/results.js').Results} */
const results = { machine: await describeMachine(options.only), rows: [], failed: [] }
console.log(machineSection(results.machine))

for (const row of options.rows) {
  const start = performance.now()
  try {
    const result = await rowResult(row, await measureRow(row))
    results.rows.push(result)
    console.log(rowSection(result))
    console.error(`(${row.name} took ${Math.round((performance.now() - start) / 1000)} s)\n`)
  } catch (error) {
    // The other rows are still worth having.
    console.error(`${row.name} failed: ${messageOf(error)}\n`)
    results.failed.push(row.name)
    process.exitCode = 1
  }
  if (options.json) writeFileSync(options.json, `${JSON.stringify(results, null, 2)}\n`)
}

console.log(targetsSection(results))
