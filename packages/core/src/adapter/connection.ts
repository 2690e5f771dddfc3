// What HTTP/1 and HTTP/2 say about a response's connection. No single event or flag covers both.
import type { ServerResponse } from 'node:http'
import { constants, type ServerHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'

export function http2StreamOf(res: ServerResponse): ServerHttp2Stream | undefined {
  return res.req.httpVersionMajor < 2 ? undefined : (res as { stream?: ServerHttp2Stream }).stream
}

export function isClosed(res: ServerResponse): boolean {
  const stream = http2StreamOf(res)
  return stream ? stream.destroyed : res.closed || res.req.socket?.destroyed === true
}

/** Of a closed response: whether it ended before all of it was handed to the network. */
export function wasCutShort(res: ServerResponse): boolean {
  const stream = http2StreamOf(res)
  return stream ? stream.aborted || Boolean(stream.rstCode) : !res.writableFinished
}

/** The listeners of responses that wait behind another on their socket. */
const queued = new WeakMap<Socket, Set<() => void>>()

/** Calls `listener` when the response closes, and perhaps again. */
export function onClose(res: ServerResponse, listener: () => void): void {
  const stream = http2StreamOf(res)
  // Ahead of the stream's own listeners, which unpipe whatever is being sent.
  if (stream) stream.prependListener('close', listener)
  else if (res.socket !== null) res.on('close', listener)
  else onQueuedClose(res, listener)
}

/** A pipelined response gets no event if the socket dies before its turn. */
function onQueuedClose(res: ServerResponse, listener: () => void): void {
  const { socket } = res.req
  const listeners = queued.get(socket) ?? new Set()
  if (!queued.has(socket)) {
    queued.set(socket, listeners)
    socket.once('close', () => {
      for (const notify of listeners) notify()
    })
  }
  listeners.add(listener)
  res.on('close', () => {
    listeners.delete(listener)
    listener()
  })
}

/** Ends the response so that no client can take it for complete. */
export function reset(res: ServerResponse): void {
  const stream = http2StreamOf(res)
  if (stream) {
    stream.close(constants.NGHTTP2_INTERNAL_ERROR)
    return
  }
  try {
    // An orderly close would complete a body that has neither a length nor chunks.
    res.socket?.resetAndDestroy()
  } catch {
    // Only plain TCP sockets can be reset.
  }
  res.destroy()
}
