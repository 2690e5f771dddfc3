export { asConfig } from './as-config.js'
export { buildConfigHelpText } from './help-text.js'
export { loadConfig } from './load-config.js'
export type { ConfigOptions, ConfigSchema } from './options.js'
