import { basename } from 'node:path'
import { entriesOf } from './manifest.js'

/**
 * One tree of declarations, which each ES entry re-exports. With a tree for each format, an
 * interface that is augmented in one, as `Register` is, would silently stay empty in the other.
 */
export function declarationsOf(manifest, compiled) {
  const tree = [...compiled].filter(([path]) => /\.d\.c?ts$/.test(path))
  const entries = entriesOf(manifest, '.d.mts').map((name) => [
    `${name}.d.mts`,
    `export * from './${basename(name)}.js';\n`,
  ])
  return [...tree, ...entries]
}
