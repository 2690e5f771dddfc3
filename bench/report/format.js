/** @param {number} value */
const threeDigits = (value) =>
  value.toLocaleString('en', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 })

/** @type {(value: number, unit: 'ns' | 'bytes') => string} */
export function formatAmount(value, unit) {
  if (unit === 'bytes') return `${Math.round(value).toLocaleString('en')} B`
  if (value >= 1e6) return `${threeDigits(value / 1e6)} ms`
  return value >= 1e3 ? `${threeDigits(value / 1e3)} µs` : `${threeDigits(value)} ns`
}

/** @param {number} ratio */
export const formatRatio = (ratio) => `${threeDigits(ratio)}x`

/** @param {number} ratio */
export const formatPercent = (ratio) => `${(ratio * 100).toFixed(1)}%`
