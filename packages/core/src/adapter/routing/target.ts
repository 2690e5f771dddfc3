// Which request targets have one path that every router agrees on.
import { ScopewireError } from '../../errors/errors.js'

const ORIGIN = /^(?:http|ws)s?:\/\/(?:[\w.:-]*@)?(?:[\w.-]+|\[[\da-f:.]+\])(?::\d*)?(?=[/?]|$)/i

const ESCAPED_BY_LEGACY_PARSER = /[\s"'<>^`{|}]/

/** The path of a request target. Throws an error of status 400 if routers could disagree on it. */
export function pathOf(target: string): string {
  const origin = target.startsWith('/') ? '' : (ORIGIN.exec(target)?.[0] ?? '')
  const query = target.indexOf('?')
  const path = target.slice(origin.length, query < 0 ? undefined : query) || '/'
  // An origin or white space sends the frameworks to Node's legacy URL parser, which escapes
  // some characters and may take what follows `//` for a host.
  const spaced = /\s/.test(target)
  if (
    (!path.startsWith('/') && path !== '*') ||
    target.includes('#') ||
    path.includes('\\') ||
    ((spaced || origin !== '') && ESCAPED_BY_LEGACY_PARSER.test(path)) ||
    (spaced && path.includes('//'))
  ) {
    throw ambiguousTarget('Percent-encode its special characters.')
  }
  return path
}

export function ambiguousTarget(reason: string): Error {
  const error = new ScopewireError('AMBIGUOUS_TARGET', `The request target is ambiguous. ${reason}`)
  return Object.assign(error, { status: 400, expose: true })
}
