import { asAsync, asClass, asInput, createContainer } from '@scopewire/core'

/**
 * @import { App, Instance, Service } from '../app/load.js'
 * @import { AsyncRequest, Mode, Resolve, Scopes, Variant } from './index.js'
 */

export const about = { name: 'Scopewire', disposal: '`dispose()`, awaited' }

/** @type {Mode[]} */
export const modes = [{ id: 'default', label: 'default options', style: 'cradle' }]

/** @param {Service} service */
const classResolver = ({ Class, lifetime }) => asClass(Class)[lifetime]()

/** @type {(service: Service, variant: Variant) => unknown} */
function txResolver(service, { commit }) {
  const resolver = classResolver(service).disposer((/** @type {Instance} */ tx) => tx.dispose())
  return commit ? resolver.committer((/** @type {Instance} */ tx) => tx.commit()) : resolver
}

const asyncTxResolver = () =>
  asAsync((/** @type {Instance} */ { pool }) => pool.begin())
    .scoped()
    .committer((tx) => tx.commit())
    .disposer((tx) => tx.release())

/**
 * @param {Service[]} services
 * @param {(service: Service) => unknown} [resolverOf]
 * @returns {Instance} Keys that are known only at run time have no types.
 */
export function createRoot(services, resolverOf = classResolver) {
  /** @type {Instance} */
  const root = createContainer()
  for (const service of services) root.register(service.key, resolverOf(service))
  return root
}

/** @type {(app: App, variant: Variant, resolverOfTx?: typeof txResolver) => Promise<Instance>} */
export async function startWebRoot(app, variant, resolverOfTx = txResolver) {
  const root = createRoot(app.services, (service) =>
    service.key === 'tx' ? resolverOfTx(service, variant) : classResolver(service),
  )
  // start() would report an undeclared user as missing.
  if (!variant.undeclared) await root.register({ currentUser: asInput() }).start()
  return root
}

/** @type {(app: App) => Resolve} */
export function register(app) {
  const root = createRoot(app.services)
  return (entry) => root.resolve(entry.key)
}

/** @type {(app: App, mode: Mode, variant: Variant) => Promise<Scopes<Instance>>} */
export async function scopes(app, _mode, variant) {
  const root = await startWebRoot(app, variant)
  return {
    open: variant.byKey
      ? (user) => root.createScope().registerValue('currentUser', user)
      : (currentUser) => root.createScope().registerValue({ currentUser }),
    resolve: (scope, entry) => scope.resolve(entry.key),
    close: (scope) => scope.dispose(),
  }
}

/** @type {(app: App, variant: Variant) => Promise<AsyncRequest>} */
export async function asyncRequest(app, variant) {
  const root = await startWebRoot(app, variant, asyncTxResolver)
  if (variant.withScope) {
    return (currentUser, entry) =>
      root.withScope({ currentUser }, (/** @type {Instance} */ scope) =>
        scope.resolveAsync(entry.key),
      )
  }
  return async (currentUser, entry) => {
    const scope = root.createScope().registerValue({ currentUser })
    try {
      const handler = await scope.resolveAsync(entry.key)
      await scope.commit()
      return handler
    } finally {
      await scope.dispose()
    }
  }
}
