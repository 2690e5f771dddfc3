import { RegistrationError } from './errors.js'

export function invalid(message: string): RegistrationError {
  return new RegistrationError('INVALID_ARGUMENT', message)
}

/** Names the type alone: a value may be a secret. */
export function unexpected(where: string, wanted: string, got: unknown): RegistrationError {
  const type = got === null ? 'null' : Array.isArray(got) ? 'array' : typeof got
  return invalid(`${where} expects ${wanted}, but got ${type}.`)
}

export function secondCopy(what: string): RegistrationError {
  return invalid(
    `${what} comes from a second copy of @scopewire/core. Install one version, and after jest.resetModules() load the container and its adapter together.`,
  )
}

export function isObject(value: unknown): boolean {
  return typeof value === 'object' ? value !== null : typeof value === 'function'
}

export function expectFunction<T>(where: string, value: T): T {
  if (typeof value !== 'function') throw unexpected(where, 'a function', value)
  return value
}

/** A plain object of entries: an array, a Map or a promise would silently give none. */
export function expectRecord(where: string, value: unknown): Record<string | symbol, unknown> {
  if (
    typeof value !== 'object' ||
    value === null ||
    Symbol.iterator in value ||
    value instanceof Promise
  ) {
    throw unexpected(where, 'a plain object', value)
  }
  return value as Record<string | symbol, unknown>
}

export function expectOptions(where: string, options: unknown, known: readonly string[]): void {
  for (const name of Object.keys(expectRecord(where, options))) {
    if (!known.includes(name)) {
      throw invalid(`${where} has no option "${name}". It takes: ${known.join(', ')}.`)
    }
  }
}

export function expectMilliseconds(where: string, value: unknown): void {
  if (typeof value !== 'number' || !(value >= 0)) throw invalid(`${where} must be 0 or more.`)
}

/** awilix takes options here. An index from `map` is no option, so only an object is refused. */
export function expectNoOptions(where: string, options: unknown): void {
  if (typeof options !== 'object') return
  throw invalid(`${where} takes no options. Pass a resolver, such as asClass(X).inject(...).`)
}
