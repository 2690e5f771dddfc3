// Resolvers are plain objects that users spread, extend and call. `container/define.ts` looks behind
// the `resolve` of those made here, so that core can build them without calling it.
import { InjectionMode, Lifetime, RESOLVER } from './constants.js'
import { AwilixTypeError } from './errors.js'
import { withInjected } from './locals.js'
import { destructuredInClassic, parametersOf } from './parameters.js'
import type {
  AwilixContainer,
  BuildResolver,
  BuildResolverOptions,
  Constructor,
  DisposableResolver,
  FunctionReturning,
  Name,
  Resolver,
} from './types.js'

export type Recipe =
  | { kind: 'class'; target: Constructor<unknown> }
  | { kind: 'function'; target: FunctionReturning<unknown> }
  | { kind: 'alias'; target: Name }

const RECIPE = Symbol('recipe')
const GIVES_VALUE = Symbol('value')

/** What a resolver's `resolve` does, unless that is the user's own. */
export function recipeOf({ resolve }: Resolver<unknown>): Recipe | undefined {
  return (resolve as { [RECIPE]?: Recipe } | undefined)?.[RECIPE]
}

/** Whether it is from `asValue`, and still no more than that. */
export function isValue(resolver: Resolver<unknown> & { [GIVES_VALUE]?: unknown }): boolean {
  const gives = resolver[GIVES_VALUE]
  return gives !== undefined && gives === resolver.resolve && resolver.lifetime === undefined
}

export function asValue<const T>(value: T): Resolver<T> {
  const resolve = (): T => value
  // Every request comes here, and a mark on the object costs less than one on the function.
  return { resolve, isLeakSafe: true, [GIVES_VALUE]: resolve } as Resolver<T>
}

export function aliasTo<T>(name: Name): Resolver<T> {
  const resolve = (container: AwilixContainer<object>): T => container.resolve<T>(name)
  const recipe: Recipe = { kind: 'alias', target: name }
  return { resolve: Object.assign(resolve, { [RECIPE]: recipe }), isLeakSafe: true }
}

export function asFunction<T>(
  fn: FunctionReturning<T>,
  opts?: BuildResolverOptions<T>,
): BuildResolver<T> & DisposableResolver<T> {
  if (typeof fn !== 'function') throw new AwilixTypeError('asFunction', 'fn', 'function', fn)
  return building({ kind: 'function', target: fn }, opts)
}

export function asClass<T = object>(
  Type: Constructor<T>,
  opts?: BuildResolverOptions<T>,
): BuildResolver<T> & DisposableResolver<T> {
  if (typeof Type !== 'function') throw new AwilixTypeError('asClass', 'Type', 'class', Type)
  return building({ kind: 'class', target: Type }, opts)
}

type Buildable = Exclude<Recipe, { kind: 'alias' }>

function building<T>(
  recipe: Buildable,
  options: BuildResolverOptions<T> | undefined,
): BuildResolver<T> & DisposableResolver<T> {
  function resolve(this: BuildResolverOptions<T>, container: AwilixContainer<object>): T {
    const values = argumentsFor(recipe, this, container)
    const { kind, target } = recipe
    return (kind === 'class' ? new target(...values) : target(...values)) as T
  }
  resolve[RECIPE] = recipe
  const inline = (recipe.target as { [RESOLVER]?: object })[RESOLVER]
  const resolver = { lifetime: Lifetime.TRANSIENT, ...options, ...inline, resolve }
  return Object.assign(resolver, BUILD_MODIFIERS, DISPOSE_MODIFIER) as never
}

/** Uses only the public API, since a test may hand `resolve` a mock of a container. */
function argumentsFor(
  { target }: Buildable,
  { injectionMode, injector }: Pick<BuildResolverOptions<never>, 'injectionMode' | 'injector'>,
  container: AwilixContainer<object>,
): unknown[] {
  const given = injector?.(container)
  if ((injectionMode || container.options.injectionMode) !== InjectionMode.CLASSIC) {
    return [given ? withInjected(container.cradle, given) : container.cradle]
  }
  const parameters = parametersOf(target)
  if (!parameters) throw destructuredInClassic(target)
  return parameters.map(({ name, optional }) =>
    given && name in given
      ? Reflect.get(given, name)
      : container.resolve(name, { allowUnregistered: optional }),
  )
}

const setting = (option: string) =>
  function (this: object, value: unknown): object {
    return { ...this, [option]: value }
  }

const preset = (option: string, value: string) =>
  function (this: object): object {
    return { ...this, [option]: value }
  }

const BUILD_MODIFIERS = {
  setLifetime: setting('lifetime'),
  inject: setting('injector'),
  transient: preset('lifetime', Lifetime.TRANSIENT),
  scoped: preset('lifetime', Lifetime.SCOPED),
  singleton: preset('lifetime', Lifetime.SINGLETON),
  setInjectionMode: setting('injectionMode'),
  proxy: preset('injectionMode', InjectionMode.PROXY),
  classic: preset('injectionMode', InjectionMode.CLASSIC),
}

const DISPOSE_MODIFIER = { disposer: setting('dispose') }

export function createBuildResolver<T, B extends Resolver<T>>(obj: B): BuildResolver<T> & B {
  return { ...obj, ...BUILD_MODIFIERS } as never
}

export function createDisposableResolver<T, B extends Resolver<T>>(
  obj: B,
): DisposableResolver<T> & B {
  return { ...obj, ...DISPOSE_MODIFIER } as never
}
