/** A request's path, split before it is decoded, as routers do. */
export interface Path {
  /** As the client spelled it. */
  readonly text: string
  /** Still encoded, and without the empty ones. */
  readonly segments: readonly string[]
}

export function toPath(text: string): Path {
  return { text, segments: text.split('/').filter(Boolean) }
}

/** What is left of a path below a mount of `depth` segments. */
export function below(path: Path, depth: number): Path {
  if (depth === 0) return path
  let end = 0
  for (const segment of path.segments.slice(0, depth)) {
    end = path.text.indexOf(segment, end) + segment.length
  }
  return { text: path.text.slice(end) || '/', segments: path.segments.slice(depth) }
}

/** Decodes as much as it can, so that one bad escape doesn't hide the rest. */
export function decode(text: string): string {
  if (!text.includes('%')) return text
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  )
}

/** The value that the route will get: with a bad escape, @koa/router keeps all of it encoded. */
export function decodeParam(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** Spells letters, digits and `-._~` as themselves, unless a bad escape could join up with them. */
export function withoutNeedlessEscapes(text: string): string {
  if (decodeParam(text) === text) return text
  return text.replace(/%[2-7][\da-f]/gi, (escaped) => {
    const character = decodeParam(escaped)
    return /[\w.~-]/.test(character) ? character : escaped
  })
}
