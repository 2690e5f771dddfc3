import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'

// One of the build's outputs in turbo.json, so it comes back from the cache with the files it names.
const LIST = '.turbo/dist.json'

/** Writes pairs of path and text into the working directory's dist, and removes all else there. */
export function writeDist(files) {
  for (const [path, text] of files) {
    mkdirSync(dirname(join('dist', path)), { recursive: true })
    writeFileSync(join('dist', path), text)
  }
  writeFileSync(LIST, JSON.stringify(files.map(([path]) => path)))
  removeStaleOutput('.')
}

/** Turbo's cache restores files but removes none, so those of another build would be packed. */
export function removeStaleOutput(folder) {
  const dist = join(folder, 'dist')
  if (!existsSync(dist)) return
  const list = join(folder, LIST)
  const written = existsSync(list) && new Set(JSON.parse(readFileSync(list, 'utf8')))
  // An example has no list, as tsc alone builds it.
  const isCurrent = (path) =>
    written
      ? written.has(path)
      : existsSync(join(folder, 'src', path.replace(/\.(js|d\.ts)(\.map)?$/, '.ts')))
  for (const entry of readdirSync(dist, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name)
    if (entry.isFile() && !isCurrent(relative(dist, file).replaceAll(sep, '/'))) rmSync(file)
  }
}
