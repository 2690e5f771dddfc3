// Runs one case of one row: for run.js, or by itself, to be profiled.
import { parseArgs } from 'node:util'
import { loadContender } from './contenders/index.js'
import { answerParent } from './harness/child.js'
import { checkNames } from './harness/options.js'
import { modesFor } from './harness/rounds.js'
import { formatAmount } from './report/format.js'
import { rows } from './rows.js'
import { workloads } from './workloads/index.js'

const USAGE = 'Usage: node bench/worker.js <row> <case> [mode] [--seconds N]'

/** @type {<T>(kind: string, name: string, items: T[], nameOf: (item: T) => string) => T} */
function pick(kind, name, items, nameOf) {
  const names = items.map(nameOf)
  checkNames(kind, [name], names)
  return items[names.indexOf(name)]
}

async function readCommandLine() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { seconds: { type: 'string', default: '5' } },
  })
  const [rowName = '', caseId = '', modeId] = positionals
  const row = pick('row', rowName, rows, ({ name }) => name)
  const item = pick('case', caseId, row.cases, ({ id }) => id)
  const modes = await modesFor(row, item)
  const mode = modeId ? pick('mode', modeId, modes, ({ id }) => id) : modes[0]
  const seconds = Number(values.seconds)
  if (!(seconds > 0 && seconds <= 3600)) throw new Error('--seconds takes a number up to 3600.')
  return { row, item, mode, seconds }
}

const { row, item, mode, seconds } = await readCommandLine().catch((error) => {
  console.error(`${error.message}\n${USAGE}`)
  process.exit(2)
})
const workload = await workloads[row.workload]()
const sample = await workload({
  contenderId: item.contender,
  contender: await loadContender(item.contender),
  mode,
  graph: item.graph,
  variant: item.variant ?? {},
})

if (process.send) {
  answerParent(sample)
} else {
  // A line per half second, which also shows when the warm-up is over.
  for (let elapsed = 0; elapsed < seconds; elapsed += 0.5) {
    const { total, count } = await sample(500)
    console.log(formatAmount(total / count, row.unit))
  }
  process.exit()
}
