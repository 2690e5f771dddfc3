import {
  CycleError,
  DisposedError,
  LifetimeError,
  ResolutionError,
  ScopewireError,
} from '@scopewire/core'
import type { Name, ResolutionStack } from './types.js'

/** Also a `ScopewireError`, with its `code`. */
export class AwilixError extends ScopewireError {
  constructor(message: string) {
    super('INVALID_ARGUMENT', message)
    this.name = new.target.name
  }
}

export class AwilixTypeError extends AwilixError {
  constructor(where: string, parameter: string, expected: string, given: unknown) {
    super(`${where}: expected ${parameter} to be ${expected}, but got ${String(given)}.`)
  }

  static assert<T>(
    condition: T,
    where: string,
    parameter: string,
    expected: string,
    given: unknown,
  ): NonNullable<T> {
    if (!condition) throw new AwilixTypeError(where, parameter, expected, given)
    return condition
  }
}

export class AwilixResolutionError extends AwilixError {
  constructor(name: Name, resolutionStack: ResolutionStack, message?: string) {
    const path = [...resolutionStack.map((step) => step.name), name].map(labelOf).join(' -> ')
    super(`${failure('resolve', name, message)}\n\nResolution path: ${path}`)
  }
}

export class AwilixRegistrationError extends AwilixError {
  constructor(name: Name, message?: string) {
    super(failure('register', name, message))
  }
}

const labelOf = (key: unknown): string => (typeof key === 'function' ? key.name : String(key))

function failure(verb: string, name: Name, reason: string | undefined): string {
  return `Could not ${verb} '${labelOf(name)}'.${reason ? ` ${reason}` : ''}`
}

/** The last key of `path` is the one that failed. */
export function unresolved(
  code: ScopewireError['code'],
  path: readonly unknown[],
  reason: string,
): AwilixResolutionError {
  const consumers = path.slice(0, -1).map((name) => ({ name })) as ResolutionStack
  const error = new AwilixResolutionError(path.at(-1) as Name, consumers, reason)
  return Object.assign(error, { code, path })
}

const WIRING_FAULTS = [ResolutionError, CycleError, LifetimeError, DisposedError]

/** Gives one of core's wiring faults the class that awilix's users catch. */
export function inAwilixTerms(error: unknown): unknown {
  if (!WIRING_FAULTS.some((Class) => error instanceof Class)) return error
  const { code, path, message } = error as ScopewireError
  return path ? unresolved(code, path, message) : error
}
