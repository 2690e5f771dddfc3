import { buildConfigHelpText } from '../config/help-text.js'
import { loadWithFiles } from '../config/load-config.js'
import {
  CONFIG_RULES,
  type ConfigOptions,
  checkConfigOptions,
  environmentName,
  type OptionRules,
} from '../config/options.js'
import { beforeDashes } from '../config/text/read-flags.js'
import { readDataFile } from './data-file/read-data-file.js'
import { absolutePath, isPath } from './paths.js'

export interface NodeConfigOptions<Config = unknown> extends ConfigOptions<Config> {
  /** A JSON or YAML file, which must exist. */
  file?: string | URL | undefined
}

const RULES: OptionRules = { ...CONFIG_RULES, file: ['a path or a file URL', isPath] }

/** `loadConfig` with this process's variables, arguments and `NODE_ENV`, and a file. */
export function loadNodeConfig<Config>(options: NodeConfigOptions<Config>): Config {
  checkConfigOptions('loadNodeConfig', options, RULES)
  const paths = options.file === undefined ? [] : [absolutePath(options.file)]
  const files = paths.map((source) => ({
    source,
    values: readDataFile(source, 'config file').values ?? {},
  }))
  return loadWithFiles(withProcess(options), files)
}

/** Prints the help text and returns true if the arguments include `--help`. It doesn't exit. */
export function printNodeConfigHelpIfRequested(options: NodeConfigOptions): boolean {
  checkConfigOptions('printNodeConfigHelpIfRequested', options, RULES)
  const filled = withProcess(options)
  if (!beforeDashes(filled.cliArgs ?? []).includes('--help')) return false
  console.log(buildConfigHelpText(filled))
  return true
}

function withProcess<Config>({
  file: _file,
  ...options
}: NodeConfigOptions<Config>): ConfigOptions<Config> {
  const { env = process.env, cliArgs = process.argv.slice(2) } = options
  return {
    ...options,
    env,
    cliArgs,
    environment:
      options.environment ??
      (environmentName(env.NODE_ENV ?? env['\uFEFFNODE_ENV'] ?? '') || undefined),
  }
}
