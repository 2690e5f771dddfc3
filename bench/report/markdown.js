// Results as Markdown, in columns that line up in a terminal too.
import { formatAmount, formatPercent, formatRatio } from './format.js'
import { summarise, summariseRatios } from './statistics.js'

/** @import { Machine, Results, RowResult, TargetResult } from './results.js' */

/** @type {(head: string[], body: string[][]) => string} */
function table(head, body) {
  const widths = head.map((_, i) => Math.max(...[head, ...body].map((cells) => cells[i].length)))
  const rule = widths.map((width) => '-'.repeat(width))
  return [head, rule, ...body]
    .map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |\n`)
    .join('')
}

/** @param {Machine} machine */
export function machineSection({ node, cpu, cores, platform, versions, disposal }) {
  return `## Node ${node}, ${cpu}, ${cores} cores, ${platform}

With ${versions.join(', ')}.

A request is over when its disposal is. Disposal by contender:

${disposal.map((line) => `- ${line}\n`).join('')}`
}

/** @param {RowResult} row */
export function rowSection({ title, unit, cases }) {
  const base = cases.find(({ contender }) => contender === 'scopewire') ?? cases[0]
  const body = cases.map(({ label, mode, values }) => {
    const { median, min, max } = summariseRatios(values, base.values)
    const spread = min === max ? '' : `${formatRatio(min)} to ${formatRatio(max)}`
    return [label, mode, formatAmount(summarise(values).median, unit), formatRatio(median), spread]
  })
  const head = ['contender', 'mode', 'median', 'relative cost', `spread, n = ${base.values.length}`]
  const trials = cases
    .filter(({ tried }) => tried.length > 0)
    .map(({ label, tried }) => {
      const modes = tried.map(({ mode, value }) => `${formatAmount(value, unit)} (${mode})`)
      return `- Modes tried for ${label}: ${modes.join(', ')}\n`
    })
  return `### ${title}\n\n${table(head, body)}${trials.length > 0 ? '\n' : ''}${trials.join('')}`
}

/** @type {(row: RowResult, target: TargetResult) => string[]} */
function targetCells(row, target) {
  const { text, to, percent, atLeast, above, atMost, measured, verdict, close, rival } = target
  const ratio = percent ? formatPercent : formatRatio
  const format = to ? ratio : (/** @type {number} */ value) => formatAmount(value, row.unit)
  const limits = Object.entries({ 'at least': atLeast, above, 'at most': atMost })
  const goal = limits.flatMap(([words, limit]) => (limit ? `${words} ${format(limit)}` : []))
  const range = (/** @type {number} */ from, /** @type {number} */ until) =>
    from === until ? '' : `${format(from)} to ${format(until)}`
  const figures = measured
    ? [
        format(measured.median),
        range(measured.low, measured.high),
        range(measured.min, measured.max),
      ]
    : ['', '', '']
  const outcome = verdict === 'shown' ? '' : `${verdict}${close ? ', within noise' : ''}`
  return [row.name, rival ? `${text} (${rival})` : text, goal.join(), ...figures, outcome]
}

/** @param {Results} results */
export function targetsSection({ rows, failed }) {
  const head = ['row', 'measure', 'target', 'median', 'middle half', 'all rounds', 'result']
  const body = [
    ...rows.flatMap((row) => row.targets.map((target) => targetCells(row, target))),
    ...failed.map((name) => [name, '', '', '', '', '', 'failed to run']),
  ]
  return `### Targets\n\n${table(head, body)}`
}
