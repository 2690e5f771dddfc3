import { parse } from 'node:path'
import { camelCase } from '../config/names.js'
import { checkOptions, type OptionRules } from '../config/options.js'
import { isTree } from '../config/tree.js'
import { invalid } from '../errors/arguments.js'
import { RegistrationError } from '../errors/errors.js'
import type { AnyContainer, Resolver } from '../index.js'
import type { LifetimeName } from '../types/basics.js'
import { byPath, findFiles, isExclusion } from './find-files.js'
import { importDefault } from './import-default.js'
import { isPath } from './paths.js'
import {
  checkContainer,
  isLifetime,
  LIFETIMES,
  ownLifetime,
  type ResolverOptions,
  toResolver,
} from './to-resolver.js'

type Glob = string | readonly [glob: string, lifetime: LifetimeName]

export interface LoadModulesOptions {
  /** The folder that globs start from. The working directory if left out. */
  cwd?: string | URL | undefined
  /** Makes a key from a file's name without its extension. */
  formatName?:
    | 'camelCase'
    | ((name: string, file: { path: string; value: unknown }) => string)
    | undefined
  resolverOptions?: ResolverOptions | undefined
}

const isFunction = (value: unknown): boolean => typeof value === 'function'

const RULES: OptionRules = {
  cwd: ['a path or a file URL', isPath],
  formatName: ["'camelCase' or a function", (value) => value === 'camelCase' || isFunction(value)],
  resolverOptions: ['a plain object', isTree],
}

const RESOLVER_RULES: OptionRules = {
  lifetime: [LIFETIMES, isLifetime],
  dispose: ['a function', isFunction],
}

/** Registers the default export of each matching file. If one fails, none is registered. */
export async function loadModules<Target extends AnyContainer>(
  container: Target,
  globs: Glob | readonly Glob[],
  options: LoadModulesOptions = {},
): Promise<Target> {
  checkContainer('loadModules', container)
  checkOptions('loadModules', options, RULES)
  const { cwd, formatName = 'camelCase', resolverOptions = {} } = options
  checkOptions('loadModules: resolverOptions', resolverOptions, RESOLVER_RULES)
  const format = formatName === 'camelCase' ? camelCase : formatName

  const files = new Map<string, string>()
  const resolvers: [string, Resolver][] = []
  for (const [path, ofGlob] of await matchFiles(globs, cwd)) {
    const value = await importDefault(path)
    const key = format(parse(path).name, { path, value })
    if (typeof key !== 'string' || key === '') {
      throw invalid(`"formatName" gave no name for ${path}.`)
    }
    if (files.has(key)) {
      const message = `${files.get(key)} and ${path} are both named "${key}". Rename one, or tell them apart with "formatName".`
      throw new RegistrationError('DUPLICATE_NAME', message, { path: [key] })
    }
    files.set(key, path)
    const lifetime = ownLifetime(value, path) ?? ofGlob ?? resolverOptions.lifetime ?? 'TRANSIENT'
    resolvers.push([key, toResolver(value, { ...resolverOptions, lifetime })])
  }
  container.register(Object.fromEntries(resolvers))
  return container
}

/** Each file once, sorted, with the lifetime of the last glob that matches it and gives one. */
async function matchFiles(
  globs: unknown,
  cwd?: string | URL,
): Promise<[string, LifetimeName | undefined][]> {
  const pairs = (Array.isArray(globs) && !isLifetime(globs[1]) ? globs : [globs]).map(toPair)
  const exclusions = pairs.map(([glob]) => glob).filter(isExclusion)
  const selections = pairs.filter(([glob]) => !isExclusion(glob))
  if (selections.length === 0) throw badGlob()

  const lifetimes = new Map<string, LifetimeName | undefined>()
  for (const [glob, lifetime] of selections) {
    for (const file of await findFiles([glob, ...exclusions], cwd)) {
      lifetimes.set(file, lifetime ?? lifetimes.get(file))
    }
  }
  return [...lifetimes].sort(([a], [b]) => byPath(a, b))
}

function toPair(entry: unknown): [string, LifetimeName?] {
  if (typeof entry === 'string') return [entry]
  const [glob, lifetime, ...rest] = Array.isArray(entry) ? entry : []
  if (typeof glob !== 'string' || !isLifetime(lifetime) || rest.length > 0) throw badGlob()
  return [glob, lifetime]
}

function badGlob(): Error {
  const message = `loadModules takes globs that select files, each a string or [glob, lifetime], where lifetime is ${LIFETIMES}.`
  return invalid(message)
}
