// What the Node entry and the browser entry share.
export {
  DisposalMode,
  type DisposalModeType,
  InjectionMode,
  type InjectionModeType,
  Lifetime,
  type LifetimeType,
  RESOLVER,
} from './constants.js'
export {
  AwilixError,
  AwilixRegistrationError,
  AwilixResolutionError,
  AwilixTypeError,
} from './errors.js'
export {
  aliasTo,
  asClass,
  asFunction,
  asValue,
  createBuildResolver,
  createDisposableResolver,
} from './resolvers.js'
export type {
  AwilixContainer,
  BuildResolver,
  BuildResolverOptions,
  CacheEntry,
  ClassOrFunctionReturning,
  Constructor,
  ContainerOptions,
  DisposableResolver,
  DisposableResolverOptions,
  DisposeOptions,
  Disposer,
  FunctionReturning,
  GlobWithOptions,
  InferCradleFromContainer,
  InferCradleFromResolvers,
  InferResolverType,
  InjectorFunction,
  ListModulesOptions,
  ModuleDescriptor,
  NameAndRegistrationPair,
  RegistrationHash,
  ResolveOptions,
  Resolver,
  ResolverOptions,
} from './types.js'
export { isClass, isFunction } from './utils.js'
