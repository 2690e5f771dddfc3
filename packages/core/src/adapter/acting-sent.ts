// While its commit is pending, a reply must look sent to the app, though Node has seen none of it.
// Express gives each response a prototype of its own, after which V8 takes microseconds to add or
// delete a property. So the usual case borrows a field that is there already.
import type { ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import type { Connection } from './connections/index.js'
import { HEADER_SETTERS } from './headers.js'
import { pretend, wrap } from './patch.js'

type Internals = { _header: string | null; finished: boolean }

/** Ends the head that stands in for the real one. */
const HELD = ' held'

const WRITABLE_ENDED: PropertyDescriptor = {
  configurable: true,
  get(this: Internals): boolean {
    return this.finished || this._header?.endsWith(HELD) === true
  },
}

/** Returns the function that ends the act. */
export function actSent(res: ServerResponse, { kind }: Connection, ended: boolean): () => void {
  const { statusCode } = res
  const statusMessage = kind === 'http2' ? undefined : res.statusMessage
  const internals = res as unknown as Internals
  const undo = kind === 'http2' ? [] : [postponeDestroy(res)]
  if (kind === 'http1' && ended && internals._header === null) {
    // With a head, Node itself says that the headers are sent, and refuses to change them.
    internals._header = `HTTP/1.1 ${statusCode}${HELD}`
    Object.defineProperty(res, 'writableEnded', WRITABLE_ENDED)
    undo.push(() => {
      internals._header = null
    })
  } else {
    undo.push(pretend(res, 'headersSent', true))
    for (const name of HEADER_SETTERS) undo.push(pretend(res, name, refuseHeader))
    // A host that collects the response in memory would take this for the real end.
    if (ended && kind !== 'memory') undo.push(pretend(res, 'writableEnded', true))
  }
  return () => {
    for (const step of undo) step()
    res.statusCode = statusCode
    if (kind !== 'http2') res.statusMessage = statusMessage as string
  }
}

function refuseHeader(): never {
  const error = new Error('Cannot set headers after they are sent to the client')
  throw Object.assign(error, { code: 'ERR_HTTP_HEADERS_SENT' })
}

/** The response that is held on each socket, which is patched once however many it carries. */
const holders = new WeakMap<Socket, { res: ServerResponse | undefined }>()

/**
 * Express destroys the socket on an error after the headers, by when a small reply has left.
 * A held reply hasn't, so the socket stays until it has.
 */
function postponeDestroy(res: ServerResponse): () => void {
  const { socket } = res
  if (!socket) return () => {}
  const holder = holders.get(socket) ?? guard(socket)
  holder.res = res
  return () => {
    holder.res = undefined
  }
}

function guard(socket: Socket): { res: ServerResponse | undefined } {
  const holder = { res: undefined as ServerResponse | undefined }
  holders.set(socket, holder)
  wrap(socket, 'destroy', (destroy, args) => {
    if (!holder.res || args[0] || !socket.readable || !socket.writable) return destroy(...args)
    holder.res.once('finish', () => destroy())
    return socket
  })
  return holder
}
