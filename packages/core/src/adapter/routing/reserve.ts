// In `/files/a%2Fb/c`, `:owner` is `a/b` to a route and `a` to a file server. Refusing it outright
// would break such routes, and which of the two will answer is known only when it does.
import type { ServerResponse } from 'node:http'
import type { Param } from './agreement.js'
import { decodeParam, toPath } from './path.js'

/** Whatever is answering the request. */
interface Responder {
  /** The route's path, if it is a route. */
  readonly pattern: unknown
  readonly params: object | undefined
  /** The path of its mount, whose params a nested router may not be given. */
  readonly mount?: string
}

/** Turns a success into an empty 400, unless it comes from a route that has the `shown` params. */
export function reserveForRoute(
  res: ServerResponse,
  shown: readonly Param[],
  responder: () => Responder,
): void {
  refuseAnswerIf(res, (status) => {
    const succeeds = status < 300 || status === 304
    return succeeds && !shown.every((param) => hasParam(responder(), param))
  })
}

function hasParam({ pattern, params = {}, mount = '' }: Responder, [name, value]: Param): boolean {
  // A wildcard's value is a path, which may well be given to a file server.
  const isWildcard = (key: string): boolean =>
    /^\d/.test(key) ||
    [`*${key}`, `:${key}*`, `:${key}+`, `:${key}(.`, `:${key}(*`].some((spelling) =>
      String(pattern).includes(spelling),
    )
  return (
    Object.entries(params).some(
      ([key, held]) => held === value && (key === name || !isWildcard(key)),
    ) || toPath(mount).segments.some((segment) => decodeParam(segment) === value)
  )
}

function refuseAnswerIf(res: ServerResponse, isRefused: (status: number) => boolean): void {
  const { writeHead, write, end } = res
  const earlierHeaders = new Set(res.getHeaderNames())
  let refused: boolean | undefined

  // The wrappers stay in place afterwards, as other middleware may have wrapped them in turn.
  const refuses = (status: number): boolean => {
    if (refused !== undefined) return refused
    refused = !res.headersSent && isRefused(status)
    if (refused) {
      for (const name of res.getHeaderNames()) if (!earlierHeaders.has(name)) res.removeHeader(name)
      res.statusCode = 400
      res.setHeader('Content-Length', 0)
      Reflect.apply(end, res, [])
    }
    return refused
  }
  Object.assign(res, {
    writeHead(...args: [number, ...unknown[]]): unknown {
      if (!refuses(args[0])) return Reflect.apply(writeHead, res, args)
      return res.headersSent ? res : Reflect.apply(writeHead, res, [400])
    },
    write(...args: unknown[]): unknown {
      if (!refuses(res.statusCode)) return Reflect.apply(write, res, args)
      for (const callback of args.filter(isCallback)) process.nextTick(callback)
      return true
    },
    end(...args: unknown[]): unknown {
      return Reflect.apply(end, res, refuses(res.statusCode) ? args.filter(isCallback) : args)
    },
  })
}

const isCallback = (argument: unknown): argument is () => void => typeof argument === 'function'
