// awilix's type names and shapes, which an app's own types are written against.
import type { AnyContainer, ValidationReport } from '@scopewire/core'
import type { DisposalModeType, InjectionModeType, LifetimeType } from './constants.js'

// biome-ignore lint/suspicious/noExplicitAny: awilix's users rely on the compiler not looking here
export type Loose = any
// biome-ignore lint/complexity/noBannedTypes: a cradle with no keys yet, to be intersected
export type Empty = {}
export type Name = string | symbol

export type Constructor<T> = { new (...args: Loose[]): T }
export type FunctionReturning<T> = (...args: Loose[]) => T
export type ClassOrFunctionReturning<T> = FunctionReturning<T> | Constructor<T>
export type Disposer<T> = (value: T) => Loose
export type InjectorFunction = <T extends object>(container: AwilixContainer<T>) => object

export interface ResolverOptions<T> {
  /** The key that `loadModules` gives it. */
  name?: string
  lifetime?: LifetimeType
  /** How `loadModules` makes the resolver. */
  register?: (...args: Loose[]) => Resolver<T>
  /** Exempts it from the lifetime check of a strict container. */
  isLeakSafe?: boolean
}

export interface DisposableResolverOptions<T> extends ResolverOptions<T> {
  dispose?: Disposer<T>
}

export interface BuildResolverOptions<T> extends ResolverOptions<T>, DisposableResolverOptions<T> {
  injectionMode?: InjectionModeType
  injector?: InjectorFunction
}

export interface Resolver<T> extends ResolverOptions<T> {
  resolve<U extends object>(container: AwilixContainer<U>): T
}

export interface BuildResolver<T> extends Resolver<T>, BuildResolverOptions<T> {
  setLifetime(lifetime: LifetimeType): this
  setInjectionMode(mode: InjectionModeType): this
  singleton(): this
  scoped(): this
  transient(): this
  proxy(): this
  classic(): this
  inject(injector: InjectorFunction): this
}

export interface DisposableResolver<T> extends Resolver<T>, DisposableResolverOptions<T> {
  disposer(dispose: Disposer<T>): this
}

export interface ContainerOptions {
  /** What `loadModules` loads each file with. */
  require?: (id: string) => Loose
  injectionMode?: InjectionModeType
  strict?: boolean
}

export interface ResolveOptions {
  allowUnregistered?: boolean
}

export interface DisposeOptions {
  mode?: DisposalModeType
}

export interface CacheEntry<T = Loose> {
  resolver: Resolver<T>
  value: T
}

export type RegistrationHash = Record<string | symbol | number, Resolver<Loose>>
export type ResolutionStack = Array<{ name: Name; lifetime: LifetimeType }>
export type NameAndRegistrationPair<T> = { [K in keyof T]?: Resolver<T[K]> }
export type InferResolverType<T> =
  T extends Resolver<infer Value> ? Value : T extends NativeResolver<infer Value> ? Value : never
export type InferCradleFromResolvers<T extends Record<string, Registrable<Loose>>> = {
  [K in keyof T]: InferResolverType<T[K]>
}
export type InferCradleFromContainer<T extends AwilixContainer<Loose>> =
  T extends AwilixContainer<infer Cradle> ? Cradle : never

export type GlobWithOptions = [string] | [string, BuildResolverOptions<Loose> | LifetimeType]

export interface ListModulesOptions {
  cwd?: string
  glob?: (pattern: string, options: { cwd: string }) => string[]
}

export interface ModuleDescriptor {
  name: string
  path: string
  opts: Loose
}

export interface LoadedModuleDescriptor extends ModuleDescriptor {
  value: unknown
}

export type BuiltInNameFormatters = 'camelCase'
export type NameFormatter = (name: string, descriptor: LoadedModuleDescriptor) => string

export interface LoadModulesOptions<ESM extends boolean = false> {
  cwd?: string
  formatName?: NameFormatter | BuiltInNameFormatters
  resolverOptions?: BuildResolverOptions<Loose>
  /** Loads with `import()`, and so returns a promise. */
  esModules?: ESM
}

/** One of Scopewire's own, such as `asTransaction`. Its `resolve` names another container type. */
interface NativeResolver<T> {
  readonly resolve: object
  readonly '~types'?: { value: T }
}

type Registrable<T> = Resolver<T> | NativeResolver<T>

/** The methods that an app meets first as it moves over. A cast to `AnyContainer` gives the rest. */
interface NativeMethods
  extends Pick<AnyContainer, 'signal' | 'commit' | 'rollback' | 'waitUntil' | 'idle'> {
  validate(): ValidationReport
  start(): Promise<ValidationReport>
  resolveAsync<T = unknown>(name: Name, resolveOptions?: ResolveOptions): Promise<T>
  withScope<Result>(
    inputs: object,
    work: (scope: AwilixContainer<Loose>) => Result,
    options?: Parameters<AnyContainer['withScope']>[2],
  ): Promise<Awaited<Result>>
}

/** awilix's container, and Scopewire's own methods beside it, such as `validate` and `withScope`. */
export interface AwilixContainer<Cradle extends object = Empty> extends NativeMethods {
  options: ContainerOptions
  readonly cradle: Cradle
  readonly registrations: RegistrationHash
  readonly cache: Map<Name, CacheEntry>
  createScope<T extends object = object>(): AwilixContainer<Cradle & T>
  inspect(depth: number, opts?: Loose): string
  loadModules<ESM extends boolean = false>(
    globPatterns: Array<string | GlobWithOptions>,
    options?: LoadModulesOptions<ESM>,
  ): ESM extends false ? this : Promise<this>
  register<N extends Name, T>(
    name: N,
    registration: Registrable<T>,
  ): AwilixContainer<Cradle & Record<N, T>>
  register<R extends Record<string, Registrable<Loose>>>(
    nameAndRegistrationPair: R,
  ): AwilixContainer<Cradle & InferCradleFromResolvers<R>>
  resolve<K extends keyof Cradle>(this: void, name: K, resolveOptions?: ResolveOptions): Cradle[K]
  resolve<T>(this: void, name: Name, resolveOptions?: ResolveOptions): T
  hasRegistration(name: Name): boolean
  getRegistration<K extends keyof Cradle>(name: K): Resolver<Cradle[K]> | null
  getRegistration<T = unknown>(name: Name): Resolver<T> | null
  build<T>(
    targetOrResolver: ClassOrFunctionReturning<T> | Resolver<T>,
    opts?: BuildResolverOptions<T>,
  ): T
  dispose(options?: DisposeOptions): Promise<void>
}
