import {
  expectFunction,
  expectOptions,
  invalid,
  secondCopy,
  unexpected,
} from '../errors/arguments.js'
import { quote } from '../errors/wiring.js'
import type { Key } from '../types/index.js'
import { isClass, needsNew } from './is-class.js'
import { expectKey } from './keys.js'
import { expectLifetime } from './lifetime.js'
import { type Callable, Definition, type Disposer, FORMAT, type Kind } from './resolver.js'

export interface BuildOptions {
  lifetime?: unknown
  dispose?: Disposer
}

export function asValue(value: unknown): Definition {
  return new Definition('value', value, 'SINGLETON')
}

export function asFunction(factory: unknown, options?: BuildOptions): Definition {
  return define('function', expectFactory('asFunction', factory), options)
}

export function asAsync(factory: unknown, options?: BuildOptions): Definition {
  return define('async', expectFactory('asAsync', factory), options)
}

export function asClass(Class: unknown, options?: BuildOptions): Definition {
  if (typeof Class !== 'function') throw unexpected('asClass', 'a class', Class)
  if (!Object.hasOwn(Class, 'prototype') && !isConstructor(Class)) {
    throw invalid(`asClass can't call ${quote(Class as Key)} with new. Use asFunction().`)
  }
  return define('class', Class, options)
}

export function asInput(): Definition {
  return new Definition('input', undefined, 'SCOPED')
}

export function asSignal(): Definition {
  return new Definition('signal', undefined, 'SCOPED')
}

export function aliasTo(key: Key): Definition {
  return new Definition('alias', expectKey(key), 'TRANSIENT')
}

/** Takes one of our resolvers, or any object with a `resolve` method. */
export function toDefinition(resolver: unknown, key?: Key): Definition {
  if (resolver instanceof Definition) return resolver
  const custom = resolver as (BuildOptions & { resolve?: Callable }) | null
  if (typeof custom !== 'object' || typeof custom?.resolve !== 'function') {
    const where = key === undefined ? 'The container' : `The key ${quote(key)}`
    throw unexpected(where, 'a resolver, such as asValue(x) or asClass(X)', resolver)
  }
  if (FORMAT in custom) return fromOtherCopy(custom as unknown as Definition)
  const { lifetime, dispose } = custom
  const asMethod = typeof dispose === 'function' ? dispose.bind(custom) : dispose
  return define('custom', custom, { lifetime, dispose: asMethod })
}

/** After `jest.resetModules()`, or from a package that bundles its own copy. */
function fromOtherCopy(foreign: Definition): Definition {
  if (foreign[FORMAT] !== Definition.prototype[FORMAT]) throw secondCopy('A resolver')
  const { kind, target, lifetime, dispose, commit, wiring } = foreign
  return new Definition(kind, target, lifetime, dispose, commit, wiring)
}

/** Takes a class, a factory or a resolver. */
export function targetToDefinition(target: unknown): Definition {
  if (typeof target !== 'function') return toDefinition(target)
  return isClass(target) ? asClass(target) : asFunction(target)
}

/** What paths show for a definition that is under no key. */
export function keyOf({ target, kind }: Definition): Key {
  return typeof target === 'function' && kind !== 'value' ? (target as Key) : `(${kind})`
}

function define(kind: Kind, target: unknown, options?: BuildOptions): Definition {
  if (options === undefined) return new Definition(kind, target, 'TRANSIENT')
  expectOptions('A resolver', options, ['lifetime', 'dispose'])
  const { lifetime = 'TRANSIENT', dispose } = options
  if (dispose !== undefined) expectFunction('The dispose option', dispose)
  return new Definition(kind, target, expectLifetime(lifetime), dispose)
}

export function expectFactory(where: string, factory: unknown): unknown {
  if (needsNew(expectFunction(where, factory) as Callable)) {
    throw invalid(`${where} can't call the class ${quote(factory as Key)}. Use asClass().`)
  }
  return factory
}

/** A bound class has no prototype, yet can be constructed. This asks without running it. */
function isConstructor(fn: object): boolean {
  try {
    Reflect.construct(Object, [], fn as Callable)
    return true
  } catch {
    return false
  }
}
