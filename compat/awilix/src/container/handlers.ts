// What the Express and Koa packages build their handlers with. They find it on the container, so
// that they can tell a real awilix container from ours without failing to load.
import { type Prepared, prepareInstance, type Scope } from '@scopewire/core/dialect'
import { inAwilixTerms } from '../errors.js'
import type { AwilixContainer } from '../types.js'
import { type AnyResolver, defineHandler } from './define.js'
import { rootOf } from './state.js'

export const PREPARE_HANDLER: unique symbol = Symbol.for('scopewire.awilix.prepareHandler')

/** A `shared` one is built once for each root, and sees only the root's registrations. */
export function prepareHandler(resolver: AnyResolver, shared: boolean): Prepared<unknown> {
  const lifetime = shared ? 'SINGLETON' : 'TRANSIENT'
  const perRoot = new WeakMap<object, Prepared<unknown>>()
  return (scope, use) => {
    const root = rootOf(scope)
    let prepared = perRoot.get(root)
    if (!prepared) {
      prepared = prepareInstance(defineHandler(resolver, lifetime, root.options), lifetime)
      perRoot.set(root, prepared)
    }
    try {
      if (!scope.unit.isClosed) return prepared(scope, use)
      return shared ? prepared(root, use) : use(buildLate(resolver, scope))
    } catch (error) {
      throw inAwilixTerms(error)
    }
  }
}

/** Middleware may call `next()` after the reply. */
function buildLate(resolver: AnyResolver, scope: Scope): unknown {
  return resolver.resolve(scope as unknown as AwilixContainer)
}
