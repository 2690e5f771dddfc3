// One row as a bar chart. An image can't see its page's theme, so it brings its own background.
import { formatAmount } from './format.js'
import { summarise } from './statistics.js'

/** @typedef {{ name: string, row: import('./results.js').RowResult }} Series One run's row. */

const WIDTH = 760
const MARGIN = 20
const TOP = 76
const BAR = 16
const GAP = 12
const LETTER = 7.5
const VALUE_ROOM = 130

const STYLE = `
  text { font: 13px system-ui, sans-serif; fill: #1f2328 }
  .title { font-size: 15px; font-weight: 600 } .strong { font-weight: 600 }
  .value { font-size: 12px } .quiet { fill: #59636e }
  .card { fill: #fff; stroke: #d1d9e0 } .bar { fill: #818b98 } .ours { fill: #0969da }
  @media (prefers-color-scheme: dark) {
    text { fill: #f0f6fc } .quiet { fill: #9198a1 }
    .card { fill: #0d1117; stroke: #3d444d } .ours { fill: #4493f8 }
  }`

/** @param {string} text */
const escapeXml = (text) => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`)

/** @param {Series[]} series */
function groupByCase(series) {
  const bars = series.flatMap(({ name, row }, index) =>
    row.cases.map((item) => ({ ...item, name, index, value: summarise(item.values).median })),
  )
  return [...new Set(bars.map(({ id }) => id))]
    .map((id) => bars.filter((bar) => bar.id === id))
    .sort((a, b) => a[0].value - b[0].value)
}

/** @param {Series[]} series */
export function barChart(series) {
  const { title, unit } = series[0].row
  const groups = groupByCase(series)
  const left = MARGIN + GAP + LETTER * Math.max(...groups.map(([{ label }]) => label.length))
  const scale =
    (WIDTH - left - VALUE_ROOM - MARGIN) / Math.max(...groups.flat().map((b) => b.value))
  const step = series.length * BAR + GAP
  const height = TOP + groups.length * step + MARGIN - GAP

  const shapes = groups.flatMap((bars, position) => {
    const top = TOP + position * step
    const ours = bars[0].contender === 'scopewire'
    const middle = top + (series.length * BAR) / 2 + 4
    return [
      `<text x="${left - GAP}" y="${middle}" text-anchor="end"${ours ? ' class="strong"' : ''}>${escapeXml(bars[0].label)}</text>`,
      ...bars.flatMap(({ name, index, value }) => {
        const y = top + index * BAR
        const width = Math.max(1, Math.round(value * scale))
        return [
          `<rect x="${left}" y="${y}" width="${width}" height="${BAR - 2}" class="${ours ? 'ours' : 'bar'}" opacity="${index % 2 ? 0.6 : 1}"/>`,
          `<text x="${left + width + 6}" y="${y + BAR - 5}" class="value">${formatAmount(value, unit)}<tspan dx="6" class="quiet">${escapeXml(name)}</tspan></text>`,
        ]
      }),
    ]
  })

  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">
<title>${escapeXml(title)}</title>
<style>${STYLE}
</style>
<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="6" class="card"/>
<text x="${MARGIN}" y="32" class="title">${escapeXml(title)}</text>
<text x="${MARGIN}" y="52" class="quiet">Median of the rounds. Shorter is better.</text>
${shapes.join('\n')}
</svg>
`
}
