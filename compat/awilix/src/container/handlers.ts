// What the Express and Koa packages build their handlers with. They find it on the container, so
// that they can tell a real awilix container from ours without failing to load.
import { type Prepared, Recipe, type Scope } from '@scopewire/core/dialect'
import { inAwilixTerms } from '../errors.js'
import type { AwilixContainer } from '../types.js'
import { type AnyResolver, defineHandler } from './define.js'
import { rootOf } from './state.js'

export const PREPARE_HANDLER: unique symbol = Symbol.for('scopewire.awilix.prepareHandler')

/** A `shared` one is built once for each root, and sees only the root's registrations. */
export function prepareHandler(resolver: AnyResolver, shared: boolean): Prepared<unknown> {
  const lifetime = shared ? 'SINGLETON' : 'TRANSIENT'
  const perRoot = new WeakMap<object, Recipe>()
  return (scope, use) => {
    const root = rootOf(scope)
    let recipe = perRoot.get(root)
    if (!recipe) {
      recipe = new Recipe(defineHandler(resolver, lifetime, root.options), lifetime)
      perRoot.set(root, recipe)
    }
    try {
      if (!scope.unit.isClosed) return recipe.withInstance(scope, use)
      return shared ? recipe.withInstance(root, use) : use(buildLate(resolver, scope))
    } catch (error) {
      throw inAwilixTerms(error)
    }
  }
}

/** Middleware may call `next()` after the reply. */
function buildLate(resolver: AnyResolver, scope: Scope): unknown {
  return resolver.resolve(scope as unknown as AwilixContainer)
}
