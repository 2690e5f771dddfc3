import type { ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { writtenStatus } from '../headers.js'
import { wrap } from '../patch.js'
import type { Connection } from './connection.js'

export class Http1Connection implements Connection {
  readonly kind = 'http1'

  constructor(
    protected readonly res: ServerResponse,
    protected readonly socket: Socket,
  ) {}

  get expectsReply(): boolean {
    return true
  }

  get mayNeverEnd(): boolean {
    return false
  }

  get isClosed(): boolean {
    return this.res.closed || this.socket.destroyed
  }

  get wasCutShort(): boolean {
    return !this.res.writableFinished
  }

  get sentStatus(): number | undefined {
    return writtenStatus(this.res)
  }

  onClose(listener: () => void): void {
    if (this.res.socket === null) onQueuedClose(this.res, this.socket, listener)
    else this.res.on('close', listener)
  }

  reset(): void {
    const { res } = this
    if (res.socket) sendReset(res.socket)
    res.destroy()
  }
}

/** A WebSocket. Its response, unless the app has given it the socket, goes nowhere. */
export class UpgradedConnection extends Http1Connection {
  override get expectsReply(): boolean {
    return this.res.socket !== null
  }

  override get mayNeverEnd(): boolean {
    return true
  }
}

/** The listeners of responses that wait behind another on their socket. */
const queued = new WeakMap<Socket, Set<() => void>>()

/** A pipelined response gets no event if the socket dies before its turn. */
function onQueuedClose(res: ServerResponse, socket: Socket, listener: () => void): void {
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
