import { expectContainer } from '../container/container.js'
import { expectFunction } from '../errors/arguments.js'
import { ResolutionError } from '../errors/errors.js'
import { captured } from '../errors/wiring.js'
import { currentKeeper, pathTo } from '../resolution/stack.js'
import { asValue } from '../resolvers/factories.js'
import { expectKey } from '../resolvers/keys.js'
import type { Scope } from '../scope.js'
import type { AnyContainer, Key, RequestScope, Resolver } from '../types/index.js'
import { current, runAsCurrent } from './storage.js'

/** The scope of the running request, or of the enclosing `runInScope`. */
export function currentScope(): RequestScope {
  return scopeFor('currentScope()') as unknown as RequestScope
}

/** Makes `scope` current for `fn` and for everything that it awaits. */
export function runInScope<Result>(scope: AnyContainer, fn: () => Result): Result {
  return runAsCurrent(expectContainer('runInScope', scope), expectFunction('runInScope', fn))
}

/** A function that reads `key` from the current scope on each call, so a singleton may keep it. */
export function asCurrent<Value = unknown>(key: Key): Resolver<() => Value, 'SINGLETON'> {
  expectKey(key)
  return asValue(() => scopeFor(key).resolve(key)) as unknown as Resolver<() => Value, 'SINGLETON'>
}

function scopeFor(key: Key): Scope {
  const scope = current()
  if (scope) return scope
  // A singleton is built outside any scope, since it would keep this request's answer for all.
  const keeper = currentKeeper()
  if (keeper?.lifetime === 'SINGLETON') throw captured(pathTo(key), keeper.key)
  throw new ResolutionError(
    'NO_SCOPE',
    'There is no current scope. Pass { ambient: true } to scopePerRequest(), or use runInScope().',
  )
}
