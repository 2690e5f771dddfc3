import { asFunction } from '../index.js'
import { loadConfig } from './load-config.js'
import { type ConfigOptions, checkConfigOptions } from './options.js'

/** `loadConfig` as a singleton: it runs at `start()`, or when the key is first resolved. */
export function asConfig<Config>(options: ConfigOptions<Config>) {
  checkConfigOptions('asConfig', options)
  return asFunction(() => loadConfig(options)).singleton()
}
