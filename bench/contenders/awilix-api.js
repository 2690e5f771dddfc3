// How an app uses awilix's API, for awilix itself and for the drop-in.

/**
 * @import { AwilixContainer } from 'awilix'
 * @import { App, Instance } from '../app/load.js'
 * @import { Mode, Resolve, Scopes } from './index.js'
 */

/** @type {Mode[]} */
export const modes = [
  { id: 'classic', label: 'CLASSIC', style: 'positional' },
  { id: 'proxy', label: 'PROXY', style: 'cradle' },
]

const lifetimes = {
  singleton: 'SINGLETON',
  scoped: 'SCOPED',
  transient: 'TRANSIENT',
}

/** @param {Instance} tx */
const disposeTx = (tx) => tx.dispose()

// No slower than the default, and the order in which Scopewire disposes.
export const serially = { mode: 'SERIAL' }

/** @param {typeof import('awilix')} library */
export function contenderOn({ asClass, asValue, createContainer }) {
  /** @type {(app: App, mode: Mode) => AwilixContainer} */
  function createRoot(app, mode) {
    const root = createContainer({ injectionMode: mode.style === 'cradle' ? 'PROXY' : 'CLASSIC' })
    for (const { key, Class, lifetime } of app.services) {
      // Options, because each chained modifier would copy the resolver.
      const dispose = key === 'tx' ? disposeTx : undefined
      root.register(key, asClass(Class, { lifetime: lifetimes[lifetime], dispose }))
    }
    return root
  }

  /** @type {(app: App, mode: Mode) => Resolve} */
  function register(app, mode) {
    const root = createRoot(app, mode)
    return (entry) => root.resolve(entry.key)
  }

  /** @type {(app: App, mode: Mode) => Scopes<AwilixContainer>} */
  function scopes(app, mode) {
    const root = createRoot(app, mode)
    return {
      open: (user) => root.createScope().register({ currentUser: asValue(user) }),
      resolve: (scope, entry) => scope.resolve(entry.key),
      close: (scope) => scope.dispose(serially),
    }
  }

  return { createRoot, register, scopes }
}
