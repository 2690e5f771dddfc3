import { invalid } from '../errors/arguments.js'
import type { ConfigSchema } from './options.js'
import type { Path } from './tree.js'

export interface Issue {
  path: Path
  /** The schema's own words, which may quote a value. */
  message: string
  /** The value is of the wrong type altogether, as opposed to breaking a rule. */
  wrongType: boolean
}

export interface Verdict {
  output?: unknown
  issues: Issue[]
}

interface RawIssue {
  message?: unknown
  path?: Iterable<PropertyKey | { key: PropertyKey }>
  code?: unknown
  kind?: unknown
  keys?: unknown
}

type StandardResult = { value?: unknown; issues?: Iterable<RawIssue> }

// Zod's and ArkType's codes. Valibot marks the same with `kind: 'schema'`.
const WRONG_TYPE = /^(invalid_type|invalid_union|domain|proto|discriminant|union)$/

/** Runs the schema once. What it throws becomes an issue, since the error may quote a value. */
export function runSchema(schema: ConfigSchema, input: unknown): Verdict {
  let result: StandardResult
  try {
    result = validate(schema, input)
  } catch (error) {
    const { issues, message = error } = Object(error) as { issues?: unknown; message?: unknown }
    result = { issues: Array.isArray(issues) && issues.length > 0 ? issues : [{ message }] }
  }
  if (isPromise(result) || isPromise(result.value)) {
    const message = 'Configuration loads synchronously, so its schema cannot have async checks.'
    throw invalid(message)
  }
  if (!result.issues) return { output: result.value, issues: [] }
  const issues = Array.from(result.issues).flatMap(toIssues)
  return { issues: issues.length > 0 ? issues : toIssues({}) }
}

function validate(schema: ConfigSchema, input: unknown): StandardResult {
  if (!('~standard' in schema)) return { value: schema.parse(input) }
  const result = schema['~standard'].validate(input) as StandardResult
  if (!isPromise(result) || !('parse' in schema) || typeof schema.parse !== 'function')
    return result
  // Zod answers with a promise when a transform throws, too. Its `parse` tells the two apart.
  try {
    return { value: schema.parse(input) }
  } catch (error) {
    if (/synchronous parse/i.test(String(error))) return result
    throw error
  }
}

/** Also silences the promise, whose rejection would print values and end the process. */
function isPromise(value: unknown): boolean {
  if (!(value instanceof Promise)) return false
  value.catch(() => {})
  return true
}

function toIssues({ message = 'Not valid', path = [], code, kind, keys }: RawIssue): Issue[] {
  const at = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step))
  if (code === 'unrecognized_keys' && Array.isArray(keys)) {
    return keys.map((key) => ({
      path: [...at, String(key)],
      message: 'Unknown key',
      wrongType: true,
    }))
  }
  const isTypeIssue = kind === 'schema' || WRONG_TYPE.test(String(code))
  const text = String(message)
  return [{ path: at, message: text, wrongType: isTypeIssue && !wantsInteger(text) }]
}

/** The libraries' own words for a number with a fraction, which Zod counts as another type. */
export function wantsInteger(message: string): boolean {
  return /expected int(eger)?, received (number|float)|^Invalid (safe )?integer|must be an integer/i.test(
    message,
  )
}
