import { invalid } from '../errors/arguments.js'

export const Lifetime = {
  SINGLETON: 'SINGLETON',
  SCOPED: 'SCOPED',
  TRANSIENT: 'TRANSIENT',
} as const

export type Lifetime = keyof typeof Lifetime

export function expectLifetime(value: unknown): Lifetime {
  if (value === 'SINGLETON' || value === 'SCOPED' || value === 'TRANSIENT') return value
  throw invalid("A lifetime is 'SINGLETON', 'SCOPED' or 'TRANSIENT'.")
}
