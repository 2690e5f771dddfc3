import { stat } from 'node:fs/promises'
import { basename, dirname, parse, resolve } from 'node:path'
import { escapePath, glob } from 'tinyglobby'
import { invalid } from '../errors/arguments.js'
import { RegistrationError } from '../errors/errors.js'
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
  const exclusions = patterns.filter(isExclusion).map((pattern) => withSlashes(pattern.slice(1)))
  // These also apply to globs that lead out of `cwd`.
  const anywhere = exclusions.filter((pattern) => pattern.startsWith('**/'))
  const anchored = exclusions.filter((pattern) => !anywhere.includes(pattern))
  const excluded = new Set<string>()
  for (const pattern of anchored.flatMap((pattern) => [pattern, `${pattern}/**`])) {
    for (const file of await expand(pattern, folder, [])) excluded.add(file)
  }

  const found = new Set<string>()
  for (const pattern of patterns.filter((pattern) => !isExclusion(pattern))) {
    const matches = await expand(withSlashes(pattern), folder, anywhere)
    const files = matches.filter((file) => !excluded.has(file) && !NOT_CODE.test(file))
    if (files.length === 0) {
      const message = `No file matches "${pattern}" in ${folder}. Check the glob and the "cwd" option.`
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

/** Leading parts that exist are taken as they are, so `app (x86)/[id]/*.js` needs no escapes. */
async function expand(pattern: string, cwd: string, ignore: readonly string[]): Promise<string[]> {
  const { root } = parse(pattern)
  const parts = pattern.slice(root.length).split('/').filter(Boolean)
  let base = resolve(cwd, root)
  while (parts[0] !== undefined && (await exists(resolve(base, parts[0])))) {
    base = resolve(base, parts.shift() ?? '')
  }
  const [folder, rest] =
    parts.length > 0 ? [base, parts.join('/')] : [dirname(base), escapePath(basename(base))]
  const files = await glob(rest, {
    cwd: folder,
    expandDirectories: false,
    ignore: rest.includes('node_modules') ? [...ignore] : [...ignore, '**/node_modules/**'],
  })
  return files.map((file) => resolve(folder, file))
}

function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    () => false,
  )
}
