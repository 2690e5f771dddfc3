import { Module } from 'node:module'
import { pathToFileURL } from 'node:url'
import { Lifetime, RESOLVER } from '../constants.js'
import { asClass, asFunction } from '../resolvers.js'
import type {
  AwilixContainer,
  BuildResolverOptions,
  GlobWithOptions,
  LoadedModuleDescriptor,
  LoadModulesOptions,
  Loose,
  ModuleDescriptor,
} from '../types.js'
import { camelCase, isClass } from '../utils.js'
import { listModules } from './list-modules.js'

type Globs = string | Array<string | GlobWithOptions>
type Options = BuildResolverOptions<unknown>
type Export = ((...args: unknown[]) => unknown) & { [RESOLVER]?: Options }

export interface LoadModulesDeps {
  listModules: typeof listModules
  container: AwilixContainer
  require(path: string): Loose
}

export interface LoadModulesResult {
  loadedModules: ModuleDescriptor[]
}

export function loadModules<ESM extends boolean = false>(
  dependencies: LoadModulesDeps,
  globPatterns: Globs,
  opts?: LoadModulesOptions<ESM>,
): ESM extends true ? Promise<LoadModulesResult> : LoadModulesResult {
  const options = { resolverOptions: { lifetime: Lifetime.TRANSIENT }, ...opts }
  const files = dependencies.listModules(globPatterns, options)
  const registerAll = (loaded: unknown[]): LoadModulesResult => {
    for (const found of files.flatMap((file, at) => servicesIn(file, loaded[at]))) {
      registerFound(dependencies.container, found, options)
    }
    return { loadedModules: files }
  }
  const loaded = files.map(({ path }) => dependencies.require(path))
  return (options.esModules ? Promise.all(loaded).then(registerAll) : registerAll(loaded)) as never
}

/** `container.loadModules`. */
export function loadInto(
  container: AwilixContainer,
  globs: Globs,
  options?: LoadModulesOptions<boolean>,
): AwilixContainer | Promise<AwilixContainer> {
  const require = options?.esModules ? importFile : (container.options.require ?? requireFile)
  const loading = loadModules({ listModules, container, require }, globs, options)
  return loading instanceof Promise ? loading.then(() => container) : container
}

// webpack would rewrite a plain `createRequire` or `import`, though the file is not in its bundle.
const requireFile = (path: string): unknown => Module.createRequire(path)(path)
const importFile = (path: string): Promise<unknown> =>
  import(/* webpackIgnore: true */ pathToFileURL(path).href)

/** A module that is a function is one service. Any other has its default, and those it marks. */
function servicesIn(file: ModuleDescriptor, loaded: unknown): LoadedModuleDescriptor[] {
  if (typeof loaded === 'function') return [{ ...file, value: loaded }]
  const exported: Record<string, unknown> = Object(loaded)
  const marked = Object.entries(exported)
    .filter(
      ([name, value]) => name !== 'default' && typeof value === 'function' && RESOLVER in value,
    )
    .map(([name, value]) => ({ ...file, name, value }))
  const { default: main } = exported
  return typeof main === 'function' ? [{ ...file, value: main }, ...marked] : marked
}

function registerFound(
  container: AwilixContainer,
  found: LoadedModuleDescriptor,
  { formatName, resolverOptions }: LoadModulesOptions<boolean>,
): void {
  const target = found.value as Export
  const inline = target[RESOLVER]
  const ofGlob = typeof found.opts === 'string' ? { lifetime: found.opts } : found.opts
  const options: Options = { ...resolverOptions, ...ofGlob, ...inline }
  const format = formatName === 'camelCase' ? camelCase : formatName
  const name =
    inline?.name || (typeof format === 'function' ? format(found.name, found) : found.name)
  const toResolver = options.register ?? (isClass(target) ? asClass : asFunction)
  container.register(name, toResolver(target as never, options))
}
