import { readFileSync } from 'node:fs'
import { join } from 'node:path'

export const readManifest = (folder) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))

const pathsIn = (target) =>
  typeof target === 'string' ? [target] : Object.values(target ?? {}).flatMap(pathsIn)

/** What `exports` names in dist with this extension: `node/index` for ./dist/node/index.mjs. */
export function entriesOf(manifest, extension) {
  const names = pathsIn(manifest.exports)
    .filter((path) => path.startsWith('./dist/') && path.endsWith(extension))
    .map((path) => path.slice('./dist/'.length, -extension.length))
  return [...new Set(names)]
}
