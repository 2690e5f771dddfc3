// Turns a resolver into the definition that core builds. The common ones become plain definitions,
// which core can check, await and compile.
import {
  baseOf,
  Definition,
  dependenciesOf,
  pathFrom,
  type Scope,
  type Wiring,
} from '@scopewire/core/dialect'
import { InjectionMode, Lifetime, type LifetimeType } from '../constants.js'
import { unresolved } from '../errors.js'
import { localsByCradle, localsByName } from '../locals.js'
import { parametersOf } from '../parameters.js'
import { isValue, recipeOf } from '../resolvers.js'
import type {
  AwilixContainer,
  BuildResolver,
  ContainerOptions,
  InjectorFunction,
  Name,
} from '../types.js'
import { refuseIfOutlived } from './strict.js'

export type AnyResolver = Pick<BuildResolver<unknown>, 'resolve'> & Partial<BuildResolver<unknown>>

/** The origin of a handler's definition, which is neither a registration nor anyone's ancestor. */
export const HANDLER = {}

export function defineValue(resolver: AnyResolver): Definition {
  const value = (resolver.resolve as () => unknown)()
  return new Definition('value', value, 'SINGLETON', undefined, undefined, undefined, resolver)
}

export function define(name: Name, given: unknown, options: ContainerOptions): Definition {
  if (given instanceof Definition) return given
  // awilix complains of these only when they are resolved.
  const resolver: AnyResolver = Object(given)
  if (typeof resolver.resolve !== 'function') {
    return refusing(
      name,
      resolver,
      'It has no resolver. Wrap it in asValue(), asFunction() or asClass().',
    )
  }
  const lifetime = resolver.lifetime || Lifetime.TRANSIENT
  if (!Object.hasOwn(Lifetime, lifetime)) {
    return refusing(name, resolver, `Unknown lifetime "${String(lifetime)}"`)
  }
  const isChecked = options.strict && lifetime === Lifetime.TRANSIENT && !resolver.isLeakSafe
  if (isValue(resolver) && !isChecked) return defineValue(resolver)
  const { kind, target, wiring } = planOf(
    resolver,
    options,
    isChecked ? refuseIfOutlived : undefined,
  )
  // Only what is cached is disposed, and a disposer gets no outcome.
  const disposes = resolver.dispose && lifetime !== Lifetime.TRANSIENT
  const dispose = disposes ? (value: unknown) => resolver.dispose?.(value) : undefined
  return new Definition(kind, target, lifetime, dispose, undefined, wiring, resolver)
}

export function defineHandler(
  resolver: AnyResolver,
  lifetime: LifetimeType,
  options: ContainerOptions,
): Definition {
  if (resolver instanceof Definition) return resolver
  const { kind, target, wiring } = planOf(resolver, options, undefined)
  return new Definition(kind, target, lifetime, undefined, undefined, wiring, HANDLER)
}

type Plan = Pick<Definition, 'kind' | 'target' | 'wiring'>

function planOf(resolver: AnyResolver, options: ContainerOptions, check: Wiring['check']): Plan {
  const recipe = recipeOf(resolver)
  if (recipe?.kind === 'alias') {
    return resolver.lifetime || check ? calling(resolver, check) : recipe
  }
  const classic = (resolver.injectionMode || options.injectionMode) === InjectionMode.CLASSIC
  const declared = recipe && (classic ? byName(recipe.target) : byCradle(recipe.target))
  if (!recipe || !declared) return calling(resolver, check)
  const { injector } = resolver
  const injectors = injector && [injecting(injector, declared)]
  const wiring = { ...declared, ...(injectors && { injectors }), ...(check && { check }) }
  return { ...recipe, wiring: Object.keys(wiring).length > 0 ? wiring : undefined }
}

function injecting(injector: InjectorFunction, { args, needs = [] }: Wiring) {
  return (container: unknown): object => {
    const given = injector(container as AwilixContainer)
    return args ? localsByName(given, args) : localsByCradle(given, needs)
  }
}

/** Leaves the work to the resolver's own `resolve`. */
function calling(resolver: AnyResolver, check: Wiring['check']): Plan {
  const resolve = (container: AwilixContainer): unknown => {
    check?.()
    return resolver.resolve(container)
  }
  return { kind: 'custom', target: { resolve } }
}

function byName(target: object): Wiring | undefined {
  const parameters = parametersOf(target)
  if (!parameters) return undefined
  const args = parameters.map(({ name }) => name)
  const optional = parameters.filter((one) => one.optional).map(({ name }) => name)
  if (optional.length === 0) return { args }
  // Core builds the optional ones first, unless `needs` gives the order.
  const isInOrder = optional.every((name, at) => name === args[at])
  return isInOrder ? { args, optional } : { args, optional, needs: args }
}

/** A default in a destructured cradle doesn't make its key optional, as it would natively. */
function byCradle(target: object): Wiring {
  if (!mayHaveDefaults(target)) return {}
  const { keys } = dependenciesOf(new Definition('class', target, 'TRANSIENT'))
  return [...keys.values()].includes(true) ? { needs: [...keys.keys()] } : {}
}

/** Spares most functions the tokenizer. */
function mayHaveDefaults(target: object | undefined): boolean {
  if (!target) return false
  const source = Function.prototype.toString.call(target)
  return /\(\s*\{[^()=]*=/.test(source) || mayHaveDefaults(baseOf(target))
}

function refusing(name: Name, origin: object, reason: string): Definition {
  const resolve = (scope: Scope): never => {
    throw unresolved('INVALID_ARGUMENT', pathFrom(scope, name).slice(0, -1), reason)
  }
  return new Definition('custom', { resolve }, 'TRANSIENT', undefined, undefined, undefined, origin)
}
