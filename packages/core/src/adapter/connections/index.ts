import { type IncomingMessage, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import { ScopewireError } from '../../errors/errors.js'
import type { Connection } from './connection.js'
import { Http1Connection, UpgradedConnection } from './http1.js'
import { Http2Connection, streamOf } from './http2.js'
import { MemoryConnection } from './memory.js'

export type { Connection }

/** WebSocket servers pass a partial response or none, for which one that goes nowhere stands in. */
export function usableResponse(req: IncomingMessage, res: ServerResponse): ServerResponse {
  if (typeof res?.getHeaderNames === 'function' && typeof res.on === 'function' && res.req) {
    return res
  }
  if (isUpgrade(req)) return new ServerResponse(req)
  throw new ScopewireError(
    'NO_RESPONSE',
    "scopePerRequest needs a Node response, to know when the request is over. Test over HTTP, or call the handler alone with a scope of your own: { scope } as Express's req, { state: { container } } as Koa's ctx.",
  )
}

export function connectionOf(req: IncomingMessage, res: ServerResponse): Connection {
  const stream = req.httpVersionMajor >= 2 ? streamOf(res) : undefined
  if (stream) return new Http2Connection(stream)
  const { socket } = req
  if (isUpgrade(req)) return new UpgradedConnection(res, socket)
  // A server may be given any duplex stream for a socket.
  const isServed =
    socket instanceof Socket || (socket && res.socket === socket && 'server' in socket)
  return isServed ? new Http1Connection(res, socket) : new MemoryConnection(req, res)
}

function isUpgrade(req: IncomingMessage): boolean {
  return (
    (req as { upgrade?: boolean } | undefined)?.upgrade === true &&
    typeof req.socket?.once === 'function'
  )
}
