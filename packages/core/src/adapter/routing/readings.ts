// What a path may mean to those that, unlike routers, decode it first and resolve its dots.
import { type Path, toPath } from './path.js'
import { ambiguousTarget } from './target.js'

/** In segments. It keeps the work on a crafted path linear. */
export const DEEPEST_MOUNT = 16

const POSIX_SEPARATOR = /%2f/i
const WINDOWS_SEPARATOR = /%2f|%5c/i
const DOT = /^(?:\.|%2e)$/i
const TWO_DOTS = /^(?:\.|%2e){2}$/i
const DOT_SEGMENT = /(?:^|\/|%2f|%5c)(?:\.|%2e){1,2}(?:$|\/|%2f|%5c)/i

export const hasDotSegment = ({ text }: Path): boolean => DOT_SEGMENT.test(text)

/** The readings that differ from a router's. An ordinary path has none. */
export function otherReadingsOf(path: Path): Path[] {
  const dotted = hasDotSegment(path)
  if (!dotted && !WINDOWS_SEPARATOR.test(path.text)) return []
  const texts = new Set(asFiles(path, POSIX_SEPARATOR))
  if (/%5c/i.test(path.text)) for (const text of asFiles(path, WINDOWS_SEPARATOR)) texts.add(text)
  if (dotted) texts.add(new URL(`http://localhost${path.text.replace(/^\/?/, '/')}`).pathname)
  texts.delete(path.text)
  return Array.from(texts, toPath)
}

/**
 * The file that is meant, for each depth at which a file server could be mounted: a router has
 * taken the segments above the mount as they are. Going backwards gives every depth in one pass.
 */
function* asFiles({ segments }: Path, separator: RegExp): Generator<string> {
  let file = ''
  let climbs = 0
  for (let depth = segments.length - 1; depth >= 0; depth--) {
    for (const name of (segments[depth] as string).split(separator).reverse()) {
      if (name === '' || DOT.test(name)) continue
      if (TWO_DOTS.test(name)) climbs++
      else if (climbs > 0) climbs--
      else file = `/${name}${file}`
    }
    if (depth <= DEEPEST_MOUNT) yield ['', ...segments.slice(0, depth)].join('/') + file || '/'
  }
}

/** Refuses a path that `..` leads out of a mount, where matchers below it could not follow. */
export function expectWithinMount(path: Path): void {
  if (!hasDotSegment(path)) return
  for (const separator of [POSIX_SEPARATOR, WINDOWS_SEPARATOR]) {
    let depth = 0
    for (const name of path.segments.flatMap((segment) => segment.split(separator))) {
      if (name !== '' && !DOT.test(name)) depth += TWO_DOTS.test(name) ? -1 : 1
      if (depth < 0) throw ambiguousTarget('Its ".." leads out of the path that it is routed by.')
    }
  }
}
