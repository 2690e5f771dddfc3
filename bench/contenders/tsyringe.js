import 'reflect-metadata'
import { container, inject, injectable, Lifecycle } from 'tsyringe'

/**
 * @import { DependencyContainer } from 'tsyringe'
 * @import { App } from '../app/load.js'
 * @import { Mode, Resolve, Scopes } from './index.js'
 * @typedef {Mode & { scoped: Lifecycle }} TsyringeMode
 */

export const about = { name: 'tsyringe', package: 'tsyringe', disposal: '`dispose()`, awaited' }

// ResolutionScoped shares instances within one `resolve` only, which is enough here.
/** @type {TsyringeMode[]} */
export const modes = [
  {
    id: 'resolution',
    label: 'ResolutionScoped',
    style: 'positional',
    scoped: Lifecycle.ResolutionScoped,
  },
  {
    id: 'container',
    label: 'ContainerScoped',
    style: 'positional',
    scoped: Lifecycle.ContainerScoped,
    requestsOnly: true,
  },
]

/** @type {(app: App, mode: TsyringeMode) => DependencyContainer} */
function createRoot(app, { scoped }) {
  const lifecycles = { singleton: Lifecycle.Singleton, scoped, transient: Lifecycle.Transient }
  container.reset()
  for (const { key, Class, lifetime, needs } of app.services) {
    for (const [index, need] of needs.entries()) inject(need)(Class, undefined, index)
    injectable()(Class)
    container.register(key, { useClass: Class }, { lifecycle: lifecycles[lifetime] })
  }
  return container
}

/** @type {(app: App, mode: TsyringeMode) => Resolve} */
export function register(app, mode) {
  const root = createRoot(app, mode)
  return (entry) => root.resolve(entry.key)
}

/** @type {(app: App, mode: TsyringeMode) => Scopes<DependencyContainer>} */
export function scopes(app, mode) {
  const root = createRoot(app, mode)
  return {
    open: (user) => root.createChildContainer().registerInstance('currentUser', user),
    resolve: (scope, entry) => scope.resolve(entry.key),
    close: (scope) => scope.dispose(),
  }
}
