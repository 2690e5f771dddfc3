const COMMENTS = String.raw`(?:[\s;]|--[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*`
const NOISE = String.raw`(?:\s+(?:work|transaction))?`
// Not ROLLBACK TO a savepoint, nor the BEGIN of a block of code.
const CONTROL = [
  String.raw`(?:commit|abort|(?:start|prepare)\s+transaction)\b`,
  String.raw`rollback\b(?!${NOISE}\s+to\b)`,
  String.raw`begin${NOISE}\s*(?:;|$|isolation\b|read\b)`,
].join('|')

const FIRST = new RegExp(String.raw`^${COMMENTS}(?:${CONTROL}|end\b)`, 'i')
const LAST = /;\s*(?:commit|rollback|begin|start\s+transaction)[\s;]*$/i
const SPACE = 32
const SEMICOLON = 59
const PLAIN = /^[\s(]*(?:select|insert|update|delete|replace|with|savepoint|release|rollback)\b/i

/** Whether MySQL might commit for it unasked, as for a change of schema or inside a procedure. */
export function mayCommit(sql: string): boolean {
  return !PLAIN.test(sql)
}

/**
 * Whether SQL text begins or ends a transaction. Only its two ends are read, since the middle may
 * be inside a quoted value. What this misses is found by asking the server before the commit.
 */
export function controlsTransaction(sql: string): boolean {
  return FIRST.test(sql) || (mayEndWithControl(sql) && LAST.test(sql.slice(-40)))
}

/** Most statements end with a number or a bracket, and are spared the search. */
function mayEndWithControl(sql: string): boolean {
  const last = sql.charCodeAt(sql.length - 1)
  return !(last > SPACE && last < SEMICOLON)
}

/** The SQL of a query, which drivers take as text or in an object. */
export function textOf(query: unknown): string {
  if (typeof query === 'string') return query
  const { text, sql } = Object(query) as { text?: unknown; sql?: unknown }
  const found = text ?? sql
  return typeof found === 'string' ? found : ''
}
