import {
  type Definition,
  find,
  install,
  keysOf,
  registerOne,
  registrationOf,
} from '@scopewire/core/dialect'
import { AwilixRegistrationError, AwilixTypeError } from '../errors.js'
import { isValue } from '../resolvers.js'
import type { Name } from '../types.js'
import { type AnyResolver, define, defineValue } from './define.js'
import { inheritInstance, retire } from './instances.js'
import type { DropInScope } from './state.js'

export function register(host: DropInScope, nameOrMap: unknown, resolver: unknown): void {
  if (typeof nameOrMap !== 'object') {
    registerResolver(host, nameOrMap as Name, resolver)
    return
  }
  if (nameOrMap === null) throw new AwilixTypeError('register', 'name', 'a name or an object', null)
  const names = keysOf(nameOrMap)
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as Name
    registerResolver(host, name, (nameOrMap as Record<Name, unknown>)[name])
  }
}

function registerResolver(host: DropInScope, name: Name, given: unknown): void {
  const resolver = given as AnyResolver | undefined
  // What every request does.
  if (host.parent !== undefined && resolver?.isLeakSafe === true && isValue(resolver)) {
    put(host, name, defineValue(resolver))
    return
  }
  const { options } = host
  const definition = define(name, given, options)
  if (options.strict && host.parent && definition.origin && resolver?.lifetime === 'SINGLETON') {
    throw new AwilixRegistrationError(name, 'Cannot register a singleton on a scoped container.')
  }
  const replaced = find(host, name)
  if (replaced) retire(replaced)
  put(host, name, definition)
  if (!replaced || !definition.origin || definition.kind === 'value') return
  inheritInstance(find(host, name) ?? replaced)
}

function put(host: DropInScope, name: Name, definition: Definition): void {
  // Core refuses these two names.
  if (name === 'then' || name === 'toJSON') install(registrationOf(name, host, definition))
  else registerOne(host, name, definition)
}
