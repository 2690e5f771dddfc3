// Who may ask for what.
import { ScopewireError } from '../errors/errors.js'
import { captured, disposed, scopeRequired } from '../errors/wiring.js'
import { findLocal } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { currentKeeper, pathTo } from './stack.js'

export function expectOpen(scope: Scope, key?: Key): void {
  if (scope.unit.isClosed) refuseClosed(scope, key)
}

function refuseClosed(scope: Scope, key: Key | undefined): void {
  if (scope.registry.dialect?.servesWhenClosed(scope, key)) return
  throw disposed(key === undefined ? key : pathTo(key))
}

/** The path of a read. After an await, or through a kept cradle, only the view knows the reader. */
export function pathFrom({ consumer }: Scope, key: Key): Key[] {
  const path = pathTo(key)
  if (consumer && !path.includes(consumer.key)) path.splice(-1, 0, consumer.key)
  return path
}

/** The scope that may hold `key`, which is scoped. Refuses the root and singletons. */
export function scopeFor(scope: Scope, key: Key): Scope {
  expectOpen(scope, key)
  const { host } = scope
  const keeper = scope.consumer ?? (host.parent ? undefined : currentKeeper())
  if (keeper?.lifetime === 'SINGLETON') throw captured(pathFrom(scope, key), keeper.key)
  if (!host.parent) throw scopeRequired(pathTo(key))
  return host
}

/** A key that a singleton misses, but the scope that asked for it has, is an undeclared input. */
export function explainMiss(error: unknown, singleton: Registration, asker: Scope): unknown {
  if (!(error instanceof ScopewireError && error.code === 'MISSING_KEY' && error.path)) return error
  const local = findLocal(asker, error.path.at(-1) as Key)
  return local ? captured(error.path, singleton.key) : error
}
