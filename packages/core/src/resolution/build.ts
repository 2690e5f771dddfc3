// The build sequence: every factory and constructor is called through `building`.
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import { unpin } from './pins.js'
import { enter, leave, unwind } from './stack.js'

export type Step<With, Result = unknown> = (
  registration: Registration,
  scope: Scope,
  given: With,
) => Result

/** Runs `step` with the registration on the stack, which gives cycles, paths and pins. */
export function building<With>(
  registration: Registration,
  scope: Scope,
  step: Step<With>,
  given: With,
): unknown {
  enter(registration, scope)
  let value: unknown
  try {
    value = step(registration, scope, given)
  } catch (error) {
    throw abandon(registration, scope, error)
  }
  leave(registration)
  return value
}

/** Ends a build that threw. Returns the error. */
export function abandon(registration: Registration, scope: Scope, error: unknown): unknown {
  const thrown = unwind(registration, error)
  unpin(registration, scope.host)
  return thrown
}
