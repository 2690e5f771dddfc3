import { invalid } from '../errors/arguments.js'
import { RegistrationError } from '../errors/errors.js'
import {
  type AnyContainer,
  asAsync,
  asClass,
  asFunction,
  asValue,
  type Resolver,
} from '../index.js'
import { isClass } from '../resolvers/is-class.js'
import type { Constructor, Factory, LifetimeName, Unchecked } from '../types/basics.js'
import type { BuildOptions } from '../types/resolvers.js'

export type ResolverOptions = BuildOptions<Unchecked, LifetimeName>

export function isLifetime(value: unknown): value is LifetimeName {
  return value === 'SINGLETON' || value === 'SCOPED' || value === 'TRANSIENT'
}

export const LIFETIMES = "'SINGLETON', 'SCOPED' or 'TRANSIENT'"

export function checkContainer(caller: string, container: AnyContainer): void {
  if (typeof container?.register !== 'function') {
    throw invalid(`${caller} takes a container first.`)
  }
}

/** The `LIFE_TIME` that a file's class or function declares. */
export function ownLifetime(exported: unknown, file: string): LifetimeName | undefined {
  const lifetime: unknown =
    typeof exported === 'function' ? Reflect.get(exported, 'LIFE_TIME') : undefined
  if (lifetime === undefined || isLifetime(lifetime)) return lifetime
  throw new RegistrationError(
    'LOAD_FAILED',
    `Could not load ${file}: LIFE_TIME must be ${LIFETIMES}.`,
  )
}

/** Options apply to a class or function. A resolver has its own, and a value needs none. */
export function toResolver(exported: unknown, options: ResolverOptions): Resolver {
  if (typeof exported !== 'function') {
    return typeof Object(exported).resolve === 'function'
      ? (exported as Resolver)
      : asValue(exported)
  }
  if (isClass(exported)) return asClass(exported as Constructor, options)
  const isAsync = Object.prototype.toString.call(exported) === '[object AsyncFunction]'
  return isAsync ? asAsync(exported as Factory, options) : asFunction(exported as Factory, options)
}
