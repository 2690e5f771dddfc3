// Measures a row: a process per case, taking short turns, so that a noisy moment hits them all.
import { loadContender } from '../contenders/index.js'
import { startChild } from './child.js'

/**
 * @import { Mode } from '../contenders/index.js'
 * @import { Case, Plan, Row } from '../rows.js'
 * @import { Child } from './child.js'
 * @typedef {{ item: Case, mode: Mode, values: number[] }} Runner `values` has one per round.
 */

const worker = new URL('../worker.js', import.meta.url)

/** @type {(row: Row, item: Case) => Promise<Mode[]>} */
export async function modesFor(row, item) {
  const { modes } = await loadContender(item.contender)
  if (item.mode) return modes.filter(({ id }) => id === item.mode)
  // A mode is chosen after the import.
  if (row.workload === 'import') return modes.slice(0, 1)
  return modes.filter((mode) => (row.workload === 'held' ? !mode.scopeless : !mode.heldOnly))
}

/**
 * Runs for `warmUpMs`, and up to three times that while the case gets faster or keeps a second core
 * busy: V8 compiles there, and times can stand still for a while before they drop.
 * @type {(child: Child, plan: Plan) => Promise<void>}
 */
async function warmUp(child, { warmUpMs }) {
  let best = Infinity
  let calmSteps = 0
  for (let step = 0; step < 4 || (step < 12 && calmSteps < 2); step++) {
    const { total, count, cores } = await child.ask(warmUpMs / 4)
    calmSteps = total / count > best * 0.93 && cores < 1.3 ? calmSteps + 1 : 0
    best = Math.min(best, total / count)
  }
}

/**
 * Servers warm up in turns, until each has done `count` operations. One that waited for the
 * others would have its heap shrunk meanwhile, and be up to a third slower from then on.
 * @type {(children: Child[], count: number) => Promise<void>}
 */
async function warmUpTogether(children, count) {
  const done = children.map(() => 0)
  while (Math.min(...done) < count) {
    for (const [index, child] of children.entries()) {
      done[index] += (await child.ask(done[index] < count ? 200 : 10)).count
    }
  }
}

/** @type {(children: Child[], plan: Plan, round: number) => Promise<number[]>} */
async function runRound(children, { turns, turnMs }, round) {
  const sums = children.map(() => ({ total: 0, count: 0 }))
  for (let turn = 0; turn < turns; turn++) {
    // The order shifts and flips, so that nobody always goes first or follows the same neighbour.
    const order = children.map((_, index) => (index + turn + round) % children.length)
    for (const index of turn % 2 ? order.reverse() : order) {
      const { total, count } = await children[index].ask(turnMs)
      sums[index].total += total
      sums[index].count += count
    }
  }
  return sums.map(({ total, count }) => total / count)
}

/**
 * Adds rounds to the runners from new processes, since two runs of the same code get compiled
 * differently and one process would hide that.
 * @type {(row: Row, runners: Runner[], rounds: number) => Promise<void>}
 */
async function runInNewProcesses({ name, plan }, runners, rounds) {
  const children = runners.map(({ item, mode }) =>
    startChild(worker, [name, item.id, mode.id], item.nodeFlags),
  )
  try {
    await Promise.all(children.map((child) => child.ready))
    if (plan.warmUpCount) await warmUpTogether(children, plan.warmUpCount)
    else for (const child of children) await warmUp(child, plan)
    for (let round = 0; round < rounds; round++) {
      const values = await runRound(children, plan, runners[0].values.length)
      for (const [index, runner] of runners.entries()) runner.values.push(values[index])
    }
  } finally {
    await Promise.all(children.map((child) => child.stop()))
  }
}

/** @param {Runner} runner */
const sumOf = ({ values }) => values.reduce((sum, value) => sum + value, 0)

/**
 * Every mode of a case runs in the first set of processes; only the best goes on.
 * @type {(row: Row) => Promise<(Runner & { tried: Runner[] })[]>}
 */
export async function measureRow(row) {
  const { rounds, roundsPerProcess } = row.plan
  /** @type {Runner[][]} */
  const candidates = await Promise.all(
    row.cases.map(async (item) =>
      (await modesFor(row, item)).map((mode) => ({ item, mode, values: [] })),
    ),
  )
  await runInNewProcesses(row, candidates.flat(), Math.min(roundsPerProcess, rounds))

  const runners = candidates.map((tried) => {
    const [best] = tried.sort((a, b) => sumOf(a) - sumOf(b))
    return { ...best, values: [...best.values], tried }
  })
  for (let done = roundsPerProcess; done < rounds; done += roundsPerProcess) {
    const going = runners.filter(({ item }) => done < (item.rounds ?? rounds))
    if (going.length > 0)
      await runInNewProcesses(row, going, Math.min(roundsPerProcess, rounds - done))
  }
  return runners
}
