// Turns a row's rounds into the record that is printed, saved as JSON and charted.
import { loadContender } from '../contenders/index.js'
import { summarise, summariseRatios } from './statistics.js'

/**
 * @import { measureRow } from '../harness/rounds.js'
 * @import { Row, Target } from '../rows.js'
 * @import { Summary } from './statistics.js'
 *
 * @typedef {object} CaseResult
 * @property {string} id
 * @property {string} contender
 * @property {string} label
 * @property {string} mode
 * @property {{ mode: string, value: number }[]} tried Every mode, when there was a choice.
 * @property {number[]} values The cost of one operation, in each round.
 *
 * @typedef {'met' | 'missed' | 'shown' | 'not run'} Verdict
 * @typedef {Target & { verdict: Verdict, measured?: Summary, close?: boolean, rival?: string }} TargetResult
 * @typedef {Pick<Row, 'name' | 'title' | 'unit'> & { cases: CaseResult[], targets: TargetResult[] }} RowResult
 * @typedef {Awaited<ReturnType<typeof import('../harness/machine.js').describeMachine>>} Machine
 * @typedef {{ machine: Machine, rows: RowResult[], failed: string[] }} Results
 */

/** @type {(target: Target, cases: Pick<CaseResult, 'id' | 'label' | 'values'>[]) => TargetResult} */
export function judge(target, cases) {
  const { of, to, atLeast = -Infinity, above = -Infinity, atMost = Infinity } = target
  const ids = [of].flat()
  const subjects = cases.filter(({ id }) => ids.includes(id))
  const base = cases.find(({ id }) => id === to)
  if (subjects.length < ids.length || (to && !base)) return { ...target, verdict: 'not run' }

  const [{ label, measured }] = subjects
    .map(({ label, values }) => ({
      label,
      measured: base ? summariseRatios(values, base.values) : summarise(values),
    }))
    .sort((a, b) => a.measured.median - b.measured.median)
  if (![atLeast, above, atMost].some(Number.isFinite)) {
    return { ...target, verdict: 'shown', measured }
  }

  const holds = (/** @type {number} */ value) =>
    value >= atLeast && value > above && value <= atMost
  return {
    ...target,
    verdict: holds(measured.median) ? 'met' : 'missed',
    measured,
    close: holds(measured.low) !== holds(measured.high),
    rival: ids.length > 1 ? label : undefined,
  }
}

/** @type {(row: Row, runners: Awaited<ReturnType<typeof measureRow>>) => Promise<RowResult>} */
export async function rowResult({ name, title, unit, targets }, runners) {
  const cases = await Promise.all(
    runners.map(async ({ item, mode, values, tried }) => {
      const { about } = await loadContender(item.contender)
      const trials = tried.map((t) => ({ mode: t.mode.label, value: summarise(t.values).median }))
      const hasChoice = trials.length > 1
      return {
        id: item.id,
        contender: item.contender,
        label: item.note ? `${about.name}, ${item.note}` : about.name,
        mode: hasChoice || item.graph[0] === 'web' ? mode.label : '',
        tried: hasChoice ? trials : [],
        values,
      }
    }),
  )
  return { name, title, unit, cases, targets: targets.map((target) => judge(target, cases)) }
}
