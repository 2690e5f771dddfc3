// Every `awilix/lib/...` path leads here.
export { isLifetimeLonger } from './constants.js'
export * from './index.js'
export {
  type LoadModulesDeps,
  type LoadModulesResult,
  loadModules,
} from './modules/load-modules.js'
export type {
  BuiltInNameFormatters,
  LoadedModuleDescriptor,
  LoadModulesOptions,
  NameFormatter,
  ResolutionStack,
} from './types.js'
export { camelCase, flatten, last, nameValueToObject, uniq } from './utils.js'
