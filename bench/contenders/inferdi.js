import { Container } from '@inferdi/inferdi'

/**
 * @import { App, Instance } from '../app/load.js'
 * @import { Mode, Resolve, Scopes } from './index.js'
 */

export const about = {
  name: 'InferDI',
  package: '@inferdi/inferdi',
  disposal: '`[Symbol.dispose]()`, synchronous',
}

// Both are its documented fast mode, which drops the cycle and lifetime checks.
/** @type {Mode[]} */
export const modes = [
  { id: 'classes', label: 'strict: false, registerClass', style: 'positional' },
  { id: 'factories', label: 'strict: false, registerFactory', style: 'positional' },
]

/** @type {(app: App, mode: Mode) => Instance} */
function createRoot(app, mode) {
  /** @type {Instance} */
  const root = new Container({ strict: false })
  const useFactories = mode.id === 'factories'
  for (const { key, Class, lifetime, needs, factory } of app.services) {
    if (useFactories) root.registerFactory(key, factory, lifetime)
    else root.registerClass(key, Class, needs, lifetime)
  }
  return root
}

/** @type {(app: App, mode: Mode) => Resolve} */
export function register(app, mode) {
  const root = createRoot(app, mode)
  return (entry) => root.get(entry.key)
}

/** @type {(app: App, mode: Mode) => Scopes<Instance>} */
export function scopes(app, mode) {
  const root = createRoot(app, mode)
  return {
    open: (user) => root.createScope().registerValue('currentUser', user),
    resolve: (scope, entry) => scope.get(entry.key),
    close: (scope) => scope[Symbol.dispose](),
  }
}
