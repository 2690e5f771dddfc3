import { Container, find, pathFrom, type Scope, visibleFrom } from '@scopewire/core/dialect'
import { inAwilixTerms, unresolved } from '../errors.js'
import type { Name, ResolveOptions } from '../types.js'
import { hostOf } from './state.js'

export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom')
export const labelCradle = (): string => '[object AwilixContainerCradle]'

const resolveNatively = Container.prototype.resolve

export function resolveName(scope: Scope, name: Name, options?: ResolveOptions): unknown {
  if (typeof name !== 'string' || isProbe(name)) {
    if (!find(scope, name)) return answerProbe(scope, name, options)
  }
  const { disposal } = hostOf(scope)
  if (disposal?.hasBegun) return disposal.serve(name)
  if (options?.allowUnregistered && !find(scope, name)) return undefined
  try {
    return resolveNatively.call(scope, name, options)
  } catch (error) {
    throw inAwilixTerms(error)
  }
}

/** What `await`, `JSON.stringify` and loggers read from any object that they are given. */
function isProbe(name: string): boolean {
  return (
    name === 'then' ||
    name === 'toJSON' ||
    name === 'toString' ||
    name === 'inspect' ||
    name === 'constructor'
  )
}

function answerProbe(scope: Scope, name: Name, options: ResolveOptions | undefined): unknown {
  if (name === Symbol.iterator) return () => namesIn(scope).values()
  if (name === Symbol.toStringTag) return 'AwilixContainerCradle'
  if (name === 'constructor') return hostOf(scope).entry.createContainer
  if (name === INSPECT || (typeof name === 'string' && name !== 'then')) return labelCradle
  if (name === 'then' || options?.allowUnregistered) return undefined
  throw unresolved('MISSING_KEY', pathFrom(scope, name), 'It is not registered.')
}

export function namesIn(scope: Scope): string[] {
  // Through an object, which lists whole numbers first, as awilix does.
  const names = [...visibleFrom(scope).keys()].filter((key) => typeof key === 'string')
  return Object.keys(Object.fromEntries(names.map((name) => [name, true])))
}
