// No container: each entry's generated `wire` function calls the constructors in order.
import { serviceOf } from '../app/load.js'

/**
 * @import { App, Instance, User } from '../app/load.js'
 * @import { AsyncRequest, Mode, Resolve, Scopes } from './index.js'
 */

export const about = { name: 'hand wiring', disposal: 'calls the disposer, synchronously' }

/** @type {Mode[]} */
export const modes = [{ id: 'plain', label: '', style: 'positional' }]

/** @type {(app: App) => Record<string, Instance>} */
export function buildSingletons(app) {
  const built = new Map()
  for (const { key, Class, lifetime, needs } of app.services) {
    if (lifetime === 'singleton') built.set(key, new Class(...needs.map((need) => built.get(need))))
  }
  return Object.fromEntries(built)
}

/** @type {(app: App) => Resolve} */
export function register(app) {
  const singletons = buildSingletons(app)
  return (entry) => entry.wire(singletons)
}

/** @type {(app: App) => Scopes<{ user: User, tx: Instance }>} */
export function scopes(app) {
  const singletons = buildSingletons(app)
  const Tx = serviceOf(app, 'tx').Class
  return {
    open: (user) => ({ user, tx: new Tx(singletons.pool) }),
    resolve: ({ user, tx }, entry) => entry.wire(singletons, user, tx),
    close: ({ tx }) => tx.dispose(),
  }
}

/** @type {(app: App) => AsyncRequest} */
export function asyncRequest(app) {
  const singletons = buildSingletons(app)
  return async (user, entry) => {
    const tx = await singletons.pool.begin()
    try {
      const handler = entry.wire(singletons, user, tx)
      await tx.commit()
      return handler
    } finally {
      await tx.release()
    }
  }
}
