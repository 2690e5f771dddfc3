import { parse, resolve } from 'node:path'
import type { GlobWithOptions, ListModulesOptions, ModuleDescriptor } from '../types.js'
import libraries from './libraries.cjs'

/** The files that each glob matches, in turn, with the options that came with that glob. */
export function listModules(
  globPatterns: string | Array<string | GlobWithOptions>,
  opts?: ListModulesOptions,
): ModuleDescriptor[] {
  const cwd = opts?.cwd ?? process.cwd()
  // The library that awilix uses, so that the same files come in the same order.
  const glob = opts?.glob ?? libraries.fastGlob().sync
  return (Array.isArray(globPatterns) ? globPatterns : [globPatterns]).flatMap((entry) => {
    const [pattern, own] = Array.isArray(entry) ? entry : [entry, null]
    // A pattern made with path.join has backslashes on Windows.
    return glob(pattern.replaceAll('\\', '/'), { cwd }).map((file) => ({
      name: parse(file).name,
      path: resolve(cwd, file),
      opts: own,
    }))
  })
}
