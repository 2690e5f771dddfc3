// It has no scoped lifetime: a request provides its services anew, on a child injector.
import { createInjector, Scope } from 'typed-inject'
import { serviceOf } from '../app/load.js'

/**
 * @import { App, Instance, Service } from '../app/load.js'
 * @import { Mode, Resolve, Scopes } from './index.js'
 */

export const about = {
  name: 'typed-inject',
  package: 'typed-inject',
  disposal: '`dispose()`, awaited',
}

/** @type {Mode[]} */
export const modes = [{ id: 'default', label: '', style: 'positional' }]

/** @type {(parent: Instance, services: Service[]) => Instance} */
function provide(parent, services) {
  let injector = parent
  for (const { key, Class, lifetime } of services) {
    const scope = lifetime === 'transient' ? Scope.Transient : Scope.Singleton
    injector = injector.provideClass(key, Class, scope)
  }
  return injector
}

/** @param {App} app */
function createRoot(app) {
  for (const { Class, needs } of app.services) Object.assign(Class, { inject: needs })
  const shared = app.services.filter(({ lifetime }) => lifetime !== 'scoped')
  return provide(createInjector(), shared)
}

/** @type {(app: App) => Resolve} */
export function register(app) {
  const root = createRoot(app)
  return (entry) => root.resolve(entry.key)
}

/** @type {(app: App) => Scopes<Instance>} */
export function scopes(app) {
  const root = createRoot(app)
  // Only what the route needs, and not its handler, which nothing else injects.
  const provided = new Map(
    app.entries.map((entry) => [entry, entry.builds.slice(0, -1).map((k) => serviceOf(app, k))]),
  )
  return {
    open: (user) => root.provideValue('currentUser', user),
    resolve: (scope, entry) => provide(scope, provided.get(entry) ?? []).injectClass(entry.Class),
    close: (scope) => scope.dispose(),
  }
}
