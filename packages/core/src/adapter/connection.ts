// What HTTP/1 and HTTP/2 say about a response's connection. No single event or flag covers both.
import type { ServerResponse } from 'node:http'
import { constants, type ServerHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import { writtenHead } from './headers.js'
import { pretend, wrap } from './patch.js'

export function http2StreamOf(res: ServerResponse): ServerHttp2Stream | undefined {
  return res.req.httpVersionMajor < 2 ? undefined : (res as { stream?: ServerHttp2Stream }).stream
}

export function isClosed(res: ServerResponse): boolean {
  const stream = http2StreamOf(res)
  if (stream) return stream.destroyed || stream.aborted
  return res.closed || res.req.socket?.destroyed === true
}

/** Of a closed response: whether it ended before all of it was handed to the network. */
export function wasCutShort(res: ServerResponse): boolean {
  const stream = http2StreamOf(res)
  if (!stream) return !res.writableFinished
  // The reply to HEAD counts as ended from the start, so it is never marked as aborted.
  return stream.aborted || Boolean(stream.rstCode) || !stream.headersSent
}

/** The status in the head, once that is written. `statusCode` can still be changed after. */
export function sentStatus(res: ServerResponse): number | undefined {
  const stream = http2StreamOf(res)
  const status = stream ? stream.sentHeaders?.[':status'] : writtenHead(res)?.split(' ', 2)[1]
  return status === undefined ? undefined : Number(status)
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
  if (res.socket) sendReset(res.socket)
  res.destroy()
}

/** An orderly close would complete a body that has neither a length nor chunks. */
function sendReset(socket: Socket): void {
  try {
    if (socket.writable) socket.resetAndDestroy()
  } catch {
    // Only plain TCP sockets can be reset.
  }
}

const unframed = new WeakMap<Socket, ServerResponse>()

/**
 * The frameworks close the socket on an error in mid-reply. HTTP/1.0, which proxies still speak,
 * has no chunks, so its client would take that for the end of the body.
 */
export function resetIfUnfinished(res: ServerResponse): void {
  const { socket, httpVersion } = res.req
  if (httpVersion !== '1.0') return
  if (!unframed.has(socket)) {
    wrap(socket, 'destroy', (destroy, args) => {
      const current = unframed.get(socket)
      unframed.delete(socket)
      if (current?.writableEnded === false) sendReset(socket)
      return destroy(...args)
    })
  }
  unframed.set(socket, res)
}

/**
 * Express destroys the socket on an error after the headers, by when a small reply has left.
 * A held reply hasn't, so the socket stays until it has.
 */
export function postponeDestroy(res: ServerResponse): () => void {
  const socket = http2StreamOf(res) ? null : res.socket
  if (!socket) return () => {}
  const { destroy } = socket
  return pretend(socket, 'destroy', (error?: Error) => {
    if (error || !socket.readable || !socket.writable) return destroy.call(socket, error)
    res.once('finish', () => destroy.call(socket))
    return socket
  })
}
