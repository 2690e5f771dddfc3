// Reads the names that CLASSIC injection goes by.
import { baseOf, decodeKey, outlineOf } from '@scopewire/core/dialect'
import { AwilixError } from './errors.js'

export interface Parameter {
  readonly name: string
  readonly optional: boolean
}

type Reading = readonly Parameter[] | 'destructured' | 'inherited'

/** By source, since a request may register a new closure of the same function each time. */
const readings = new Map<string, Reading>()
/** Only generated code has more. */
const MOST_READINGS = 10_000

/** Undefined if a parameter is destructured, and so has no name. */
export function parametersOf(target: object): readonly Parameter[] | undefined {
  const source = Function.prototype.toString.call(target)
  let reading = readings.get(source)
  if (reading === undefined) {
    if (readings.size === MOST_READINGS) readings.clear()
    reading = read(target)
    readings.set(source, reading)
  }
  if (reading !== 'inherited') return reading === 'destructured' ? undefined : reading
  const base = baseOf(target)
  return base ? parametersOf(base) : []
}

function read(target: object): Reading {
  const outline = outlineOf(target)
  if (!outline) return []
  if (!outline.parameters) return 'inherited'
  const parameters: Parameter[] = []
  for (const tokens of outline.parameters) {
    const name = tokens[tokens[0] === '...' ? 1 : 0]
    if (typeof name !== 'string') return 'destructured'
    parameters.push({ name: decodeKey(name), optional: tokens.includes('=') })
  }
  return parameters
}

export function destructuredInClassic({ name }: { name: string }): AwilixError {
  return new AwilixError(
    `CLASSIC injection needs names, but ${name || 'a factory'} has a destructured parameter. Use PROXY injection for it, with .proxy().`,
  )
}
