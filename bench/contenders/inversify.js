// Its request scope lasts for one `get`, which is enough here, and runs no disposers.
import { Container, decorate, inject, injectable } from 'inversify'

/**
 * @import { BindingScope } from 'inversify'
 * @import { App, Instance, User } from '../app/load.js'
 * @import { Mode, Resolve, Scopes } from './index.js'
 * @typedef {Mode & { jitless: boolean }} InversifyMode
 */

export const about = {
  name: 'inversify',
  package: 'inversify',
  disposal: 'has none for its request scope, so the disposer is called by hand, synchronously',
}

/** @type {InversifyMode[]} */
export const modes = [
  { id: 'jit', label: 'root only, JIT', style: 'positional', jitless: false, scopeless: true },
  {
    id: 'jitless',
    label: 'root only, jitless',
    style: 'positional',
    jitless: true,
    scopeless: true,
  },
  { id: 'child', label: 'child container', style: 'positional', jitless: true, heldOnly: true },
]

/** @type {Record<string, BindingScope>} */
const bindingScopes = { singleton: 'Singleton', scoped: 'Request', transient: 'Transient' }

/** @type {(app: App, mode: InversifyMode, onTx?: (tx: Instance) => void) => Container} */
function createRoot(app, { jitless }, onTx) {
  const root = new Container({ jitless })
  for (const { key, Class, lifetime, needs } of app.services) {
    for (const [index, need] of needs.entries()) decorate(inject(need), Class, index)
    decorate(injectable(bindingScopes[lifetime]), Class)
    const binding = root.bind(key).to(Class)
    if (key !== 'tx') continue
    binding.onActivation((_context, tx) => {
      onTx?.(tx)
      return tx
    })
  }
  return root
}

/** @type {(app: App, mode: InversifyMode) => Resolve} */
export function register(app, mode) {
  const root = createRoot(app, mode)
  return (entry) => root.get(entry.key)
}

/** @typedef {{ user: User, container: Container, tx: Instance }} Request */

/** @type {(app: App, mode: InversifyMode) => Scopes<Request>} */
export function scopes(app, mode) {
  /** @type {Request} */
  let current
  const root = createRoot(app, mode, (tx) => {
    current.tx = tx
  })
  // A child container plans each resolve anew. Reading the user from a variable keeps the root's
  // plans, and is safe as long as `get` is synchronous.
  if (mode.scopeless) root.bind('currentUser').toDynamicValue(() => current.user)

  /** @param {User} user */
  function childFor(user) {
    const child = new Container({ parent: root, jitless: mode.jitless })
    child.bind('currentUser').toConstantValue(user)
    return child
  }

  return {
    open: (user) => ({ user, container: mode.scopeless ? root : childFor(user), tx: undefined }),
    resolve(request, entry) {
      current = request
      return request.container.get(entry.key)
    },
    close: ({ tx }) => tx.dispose(),
  }
}
