export { loadManifest } from './load-manifest.js'
export { type LoadModulesOptions, loadModules } from './load-modules.js'
export {
  loadNodeConfig,
  type NodeConfigOptions,
  printNodeConfigHelpIfRequested,
} from './node-config.js'
