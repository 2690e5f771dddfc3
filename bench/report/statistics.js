/** @typedef {{ min: number, low: number, median: number, high: number, max: number }} Summary */

/**
 * The median, the quartiles (`low`, `high`) and the extremes.
 * @type {(values: number[]) => Summary}
 */
export function summarise(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const at = (/** @type {number} */ share) => {
    const position = share * (sorted.length - 1)
    const below = sorted[Math.floor(position)]
    return below + (sorted[Math.ceil(position)] - below) * (position % 1)
  }
  return { min: at(0), low: at(0.25), median: at(0.5), high: at(0.75), max: at(1) }
}

/**
 * Divides round by round, so that a slow spell that hit both sides cancels out. One may have fewer rounds.
 * @type {(of: number[], to: number[]) => Summary}
 */
export const summariseRatios = (of, to) =>
  summarise(of.slice(0, to.length).map((value, round) => value / to[round]))
