import { stat } from 'node:fs/promises'
import { basename, dirname, parse, relative, resolve } from 'node:path'
import { invalid } from '../errors/arguments.js'
import { RegistrationError } from '../errors/errors.js'
import libraries from './libraries.cjs'
import { absolutePath, isPath, withSlashes } from './paths.js'

const NOT_CODE = /\.d(\.[^./\\]+)?\.[cm]?ts$|\.map$/

export const isExclusion = (pattern: string): boolean => /^!(?!\()/.test(pattern)

/** Absolute paths, sorted. A glob that starts with `!` excludes; every other must match a file. */
export async function findFiles(
  globs: string | readonly string[],
  cwd: string | URL = '.',
): Promise<string[]> {
  const patterns = [globs].flat()
  if (
    !patterns.every((pattern) => typeof pattern === 'string' && pattern !== '') ||
    patterns.every(isExclusion)
  ) {
    const message = "Give a glob or a list of globs that selects files, such as 'services/*.js'."
    throw invalid(message)
  }
  if (!isPath(cwd)) {
    throw invalid('"cwd" must be the path or file URL of a folder.')
  }
  const folder = absolutePath(cwd)
  const exclusions = patterns
    .filter(isExclusion)
    .map((pattern) => withSlashes(pattern.slice(1)).replace(/^(\.\/)+|(?<=[^/])\/$/g, ''))
    .flatMap((pattern) => (pattern.endsWith('/**') ? [pattern] : [pattern, `${pattern}/**`]))
  // These also apply to globs that lead out of `cwd`.
  const anywhere = exclusions.filter((pattern) => pattern.startsWith('**/'))
  const anchored = exclusions.filter((pattern) => !anywhere.includes(pattern))
  const excluded = new Set<string>()
  for (const pattern of anchored) {
    for (const file of await list(await locate(pattern, folder), true)) excluded.add(file)
  }

  const found = new Set<string>()
  for (const pattern of patterns.filter((pattern) => !isExclusion(pattern))) {
    const search = await locate(withSlashes(pattern), folder)
    const kept = anywhere.length > 0 ? await notExcluded(search, anywhere) : undefined
    const files = (await list(search, false)).filter(
      (file) => (kept?.has(file) ?? true) && !excluded.has(file) && !NOT_CODE.test(file),
    )
    if (files.length === 0) {
      const message = `No file matches "${pattern}" in ${folder}. Check the glob${exclusions.length > 0 ? ', the exclusions' : ''} and the "cwd" option.`
      throw new RegistrationError('NO_MATCH', message)
    }
    for (const file of files) found.add(file)
  }
  return [...found].sort(byPath)
}

/** The same order on every system and in every locale. */
export function byPath(a: string, b: string): number {
  return withSlashes(a) < withSlashes(b) ? -1 : 1
}

/** A glob, split where its leading folders end. */
interface Search {
  /** The highest folder that the glob passes through. */
  top: string
  folder: string
  rest: string
  isAbsolute: boolean
}

/** Leading parts that exist are taken as they are, so `app (x86)/[id]/*.js` needs no escapes. */
async function locate(pattern: string, cwd: string): Promise<Search> {
  const { root } = parse(pattern)
  const parts = pattern.slice(root.length).split('/').filter(Boolean)
  let base = resolve(cwd, root)
  let top = base
  while (parts[0] !== undefined && (await exists(resolve(base, parts[0])))) {
    base = resolve(base, parts.shift() ?? '')
    if (base.length < top.length) top = base
  }
  const [folder, rest] =
    parts.length > 0
      ? [base, parts.join('/')]
      : [dirname(base), libraries.tinyglobby().escapePath(basename(base))]
  return { top: folder.length < top.length ? folder : top, folder, rest, isAbsolute: root !== '' }
}

function list({ folder, rest }: Search, dot: boolean): Promise<string[]> {
  const ignore = rest.includes('node_modules') ? [] : ['**/node_modules/**']
  return match(rest, folder, { dot, ignore })
}

/** Matches from the top, so that an exclusion can name the glob's leading folders. */
async function notExcluded(search: Search, exclusions: readonly string[]): Promise<Set<string>> {
  const { top, folder, rest, isAbsolute } = search
  const lead = libraries.tinyglobby().escapePath(withSlashes(relative(top, folder)))
  const from = (pattern: string): string => (lead ? `${lead}/${pattern}` : pattern)
  const ignore = rest.includes('node_modules') ? [] : [from('**/node_modules/**')]
  for (const exclusion of exclusions) {
    // An app that is installed under /srv/test must not lose every file to `!**/test/**`.
    const options = { dot: true, onlyDirectories: true, ignore: [exclusion] }
    const hidesApp = isAbsolute && lead !== '' && (await match(lead, top, options)).length === 0
    ignore.push(hidesApp ? from(exclusion) : exclusion)
  }
  return new Set(await match(from(rest), top, { dot: true, ignore }))
}

async function match(
  pattern: string,
  cwd: string,
  options: { dot: boolean; ignore: string[]; onlyDirectories?: boolean },
): Promise<string[]> {
  const paths = await libraries
    .tinyglobby()
    .glob(pattern, { ...options, cwd, expandDirectories: false })
  return paths.map((path) => resolve(cwd, path))
}

function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    () => false,
  )
}
