// A cradle is a Proxy here, since awilix's can be listed, spread and iterated.
import { currentBuild, find, hasDefault, type Locals, type Scope } from '@scopewire/core/dialect'
import { LISTED, withLocals } from '../locals.js'
import { namesIn, resolveName } from './resolve.js'

const IF_REGISTERED = { allowUnregistered: true }

const TRAPS: ProxyHandler<Scope> = {
  get(scope, name) {
    // A native resolver's factory may give a key a default.
    const isOptional = currentBuild()?.definition.origin === undefined && hasDefault(name)
    return resolveName(scope, name, isOptional ? IF_REGISTERED : undefined)
  },
  ownKeys: namesIn,
  getOwnPropertyDescriptor: (scope, name) => find(scope, name) && LISTED,
  set(_scope, name) {
    throw new Error(`Setting "${String(name)}" on a cradle is not allowed. Use register().`)
  },
  // The rest keep the scope, which is the target, out of reach.
  has: () => false,
  getPrototypeOf: () => Object.prototype,
  setPrototypeOf: () => false,
  defineProperty: () => false,
  deleteProperty: () => true,
  preventExtensions: () => false,
}

export function cradleFor(scope: Scope, locals?: Locals): object {
  return locals ? withLocals(scope, locals) : new Proxy(scope, TRAPS)
}
