// How this package reaches the drop-in: through the container, which a real awilix one can't pass for.
import { ScopewireError } from '@scopewire/core'
import { mark } from '@scopewire/core/adapter'
import type { Prepared } from '@scopewire/core/dialect'

const PREPARE_HANDLER = Symbol.for('scopewire.awilix.prepareHandler')

type PrepareHandler = (resolver: object, shared: boolean) => Prepared<unknown>

/** Gives the container's way to prepare a handler, and refuses one that has none. */
export function expectDropIn(container: unknown): PrepareHandler {
  const prepareHandler = Object(container)[PREPARE_HANDLER]
  if (prepareHandler) return prepareHandler
  throw new ScopewireError(
    'INVALID_ARGUMENT',
    '@scopewire/awilix-express needs a container from @scopewire/awilix. Add the alias "awilix": "npm:@scopewire/awilix" to your dependencies.',
  )
}

export function builderOf(resolver: object, shared: boolean): Prepared<unknown> {
  let prepared: Prepared<unknown> | undefined
  return (scope, use) => {
    prepared ??= expectDropIn(scope)(resolver, shared)
    return prepared(scope, use)
  }
}

/** `validateHandlers` lists it as unchecked, since what it needs depends on the injection mode. */
export function unchecked<Handler extends object>(handler: Handler): Handler {
  return mark(handler, { parts: [{ item: undefined, hidden: 'An awilix handler' }] })
}
