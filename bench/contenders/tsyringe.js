import 'reflect-metadata'
import { container, inject, injectable, Lifecycle } from 'tsyringe'

/**
 * @import { DependencyContainer } from 'tsyringe'
 * @import { App } from '../app/load.js'
 * @import { Mode, Resolve, Scopes } from './index.js'
 */

export const about = { name: 'tsyringe', package: 'tsyringe', disposal: '`dispose()`, awaited' }

/** @type {Mode[]} */
export const modes = [{ id: 'resolution', label: 'ResolutionScoped', style: 'positional' }]

const lifecycles = {
  singleton: Lifecycle.Singleton,
  // Shared within one `resolve`, which is enough here. ContainerScoped is slower and larger,
  // because it copies every scoped registration into each child container.
  scoped: Lifecycle.ResolutionScoped,
  transient: Lifecycle.Transient,
}

/** @type {(app: App) => DependencyContainer} */
function createRoot(app) {
  container.reset()
  for (const { key, Class, lifetime, needs } of app.services) {
    for (const [index, need] of needs.entries()) inject(need)(Class, undefined, index)
    injectable()(Class)
    container.register(key, { useClass: Class }, { lifecycle: lifecycles[lifetime] })
  }
  return container
}

/** @type {(app: App) => Resolve} */
export function register(app) {
  const root = createRoot(app)
  return (entry) => root.resolve(entry.key)
}

/** @type {(app: App) => Scopes<DependencyContainer>} */
export function scopes(app) {
  const root = createRoot(app)
  return {
    open: (user) => root.createChildContainer().registerInstance('currentUser', user),
    resolve: (scope, entry) => scope.resolve(entry.key),
    close: (scope) => scope.dispose(),
  }
}
