import { dirname, resolve } from 'node:path'
import { configError } from '../config/config-error.js'
import { isTree, type Tree } from '../config/tree.js'
import type { ConfigProblem } from '../errors/errors.js'
import { nearNames } from '../errors/near-names.js'
import type { LifetimeName } from '../types/basics.js'
import { type DataFile, readDataFile } from './data-file/read-data-file.js'
import { withSlashes } from './paths.js'
import { isLifetime } from './to-resolver.js'

type Param = { key: string } | { value: unknown }

export interface ManifestEntry {
  name: string
  /** The manifest's file and line. */
  source: string
  file: string
  lifetime: LifetimeName | undefined
  params: Map<string, Param>
}

const FIELDS = ['path', 'lifetime', 'params']

/**
 * Reads format version 1, which every later release must keep reading. All that it doesn't define
 * is refused, so that a later version can give it a meaning without changing any valid file's.
 */
export function readManifest(manifest: string): ManifestEntry[] {
  const { values, locate } = readDataFile(manifest, 'manifest')
  if (!values) throw invalidManifest([{ key: '', source: manifest, message: 'The file is empty' }])

  // A service is always a mapping, so one may be named "version" too.
  const hasVersion = Object.hasOwn(values, 'version') && !isTree(values.version)
  if (hasVersion && values.version !== 1 && values.version !== '1') {
    const message =
      'This release reads format version 1 only. Upgrade Scopewire to read a later one'
    throw invalidManifest([{ key: 'version', source: locate(values, 'version'), message }])
  }

  const names = Object.keys(values).filter((name) => !hasVersion || name !== 'version')
  const problems = names.flatMap((name) => problemsOf(values, name, locate))
  if (problems.length > 0) throw invalidManifest(problems)
  return names.map((name) => {
    const { path, lifetime, params } = values[name] as {
      path: string
      lifetime?: string
      params?: Tree
    }
    return {
      name,
      source: locate(values, name),
      file: resolve(dirname(manifest), withSlashes(path)),
      lifetime: lifetime?.toUpperCase() as LifetimeName | undefined,
      params: new Map(Object.entries(params ?? {}).map(([key, value]) => [key, toParam(value)])),
    }
  })
}

export function invalidManifest(problems: ConfigProblem[]): Error {
  return configError('INVALID_FILE', 'Invalid manifest', problems)
}

function toParam(value: unknown): Param {
  if (typeof value !== 'string' || !value.startsWith('@')) return { value }
  return value.startsWith('@@') ? { value: value.slice(1) } : { key: value.slice(1) }
}

function problemsOf(services: Tree, name: string, locate: DataFile['locate']): ConfigProblem[] {
  const entry = services[name]
  const source = locate(services, name)
  if (!isTree(entry)) return [{ key: name, source, message: 'Must be a mapping with a "path"' }]

  const problems: ConfigProblem[] = []
  const report = (field: string, message: string): void => {
    const at = Object.hasOwn(entry, field) ? locate(entry, field) : source
    problems.push({ key: `${name}.${field}`, source: at, message })
  }
  const { path, lifetime, params } = entry
  for (const field of Object.keys(entry).filter((field) => !FIELDS.includes(field))) {
    const [near] = nearNames(field, FIELDS)
    report(
      field,
      `Unknown field. ${near ? `Did you mean "${near}"?` : 'Use path, lifetime or params'}`,
    )
  }
  if (typeof path !== 'string' || path === '')
    report('path', "Must be a file's path, relative to the manifest")
  else if (/\p{Cc}/u.test(path)) report('path', 'A backslash was read as an escape. Use / instead')
  if (
    lifetime !== undefined &&
    !(typeof lifetime === 'string' && isLifetime(lifetime.toUpperCase()))
  ) {
    report('lifetime', 'Must be singleton, scoped or transient')
  }
  if (isTree(params)) {
    for (const key of Object.keys(params).filter((key) => params[key] === '@')) {
      const message = 'A key must follow the @. Write @@ for the character itself'
      problems.push({ key: `${name}.params.${key}`, source: locate(params, key), message })
    }
  } else if (params !== undefined && params !== null) {
    report('params', 'Must map dependencies to "@key" or to values')
  }
  return problems
}
