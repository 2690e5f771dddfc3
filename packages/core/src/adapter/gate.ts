// Holds back whatever would complete a response until its request has committed.
import type { ServerResponse } from 'node:http'
import { actSent } from './acting-sent.js'
import { resetIfUnfinished } from './connections/http1.js'
import type { Connection } from './connections/index.js'
import { declaredLength, isBodiless } from './headers.js'
import { callBack, type Method, wrap } from './patch.js'

export interface Gatekeeper {
  /** The reply is about to be complete. Returns a promise if it must wait. */
  beforeReply(status: number): Promise<void> | undefined
  replyFailed(error: unknown): void
}

interface Work {
  hold(): void
  release(): void
}

/** A reply that the app has made, and the client can't see yet. */
interface Held {
  /** Calls to make once the commit is through, each with the arguments it was given. */
  readonly calls: [Method, unknown[]][]
  stopActing: () => void
}

export class Gate {
  /** The app has called `end`, even if middleware beneath has yet to pass it on. */
  ended = false
  private held: Held | undefined
  /** Body bytes so far. Unknown, and so taken as enough, if the body began before the gate. */
  private written: number
  private lastByte: (() => void) | undefined
  private readonly ownEnd: ServerResponse['end']

  constructor(
    private readonly res: ServerResponse,
    private readonly connection: Connection,
    private readonly keeper: Gatekeeper,
    private readonly work: Work,
  ) {
    this.written = res.headersSent ? Number.POSITIVE_INFINITY : 0
    wrap(res, 'write', (write, args) => this.write(write, args))
    wrap(res, 'end', (end, args) => this.end(end, args))
    this.ownEnd = res.end
    if (connection.kind === 'http1') resetIfUnfinished(res)
    wrap(res, 'flushHeaders', (flush, args) => {
      if (this.held) return undefined
      return isBodiless(res, res.statusCode) ? this.complete(flush, args) : flush()
    })
    if (connection.kind !== 'http2') return
    // HTTP/2 sends the head at once, where HTTP/1 keeps it for the first write.
    wrap(res, 'writeHead', (writeHead, args) => {
      if (this.ended || !isBodiless(res, args[0] as number)) return writeHead(...args)
      res.statusCode = args[0] as number
      return this.complete((...rest) => writeHead(res.statusCode, ...rest), args.slice(1))
    })
  }

  get holding(): boolean {
    return this.held !== undefined
  }

  /** Runs `proceed` after the held reply has gone out, if it does. */
  whenOpen(proceed: () => void): void {
    this.held?.calls.push([proceed, []])
  }

  /** Makes way for another reply in place of one that was dropped. */
  reopen(): void {
    // Middleware that wrapped `end` after us, as sessions do, may ignore a second call.
    if (this.ended) this.res.end = this.ownEnd
    this.ended = false
  }

  /** Drops a held reply for good. */
  drop(): void {
    for (const [, args] of this.letGo()) callBack(args)
    this.lastByte = undefined
  }

  private write(write: Method, args: unknown[]): unknown {
    const [chunk, encoding] = args
    if (this.held || (!this.ended && isBodiless(this.res, this.res.statusCode))) {
      callBack(args)
      return true
    }
    const length = declaredLength(this.res)
    if (this.ended || Number.isNaN(length) || !isChunk(chunk)) return write(...args)

    // With a declared length the last byte completes the response, so that one waits for `end`.
    const charset = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, charset) : chunk
    const unknown = this.written === Number.POSITIVE_INFINITY
    const allowed = unknown ? bytes.length - 1 : Math.max(length - 1 - this.written, 0)
    this.written += bytes.length
    if (bytes.length === 0 || allowed >= bytes.length) return write(...args)

    const earlier = this.lastByte
    if (unknown) earlier?.()
    const rest = Buffer.from(bytes.subarray(allowed))
    this.lastByte = () => {
      if (!unknown) earlier?.()
      write(rest)
    }
    return write(bytes.subarray(0, allowed), ...args.filter((arg) => typeof arg === 'function'))
  }

  private end(end: Method, args: unknown[]): unknown {
    const [chunk] = args
    if (this.held && this.ended) {
      callBack(args)
      return this.res
    }
    // Node refuses a bad chunk by throwing, and should do so before anything is committed.
    if (this.ended || (chunk && typeof chunk !== 'function' && !isChunk(chunk))) return end(...args)
    this.ended = true
    const finish: Method = (...given) => {
      this.lastByte?.()
      return end(...given)
    }
    try {
      if (this.held) this.holdToo(this.held, finish, args)
      else this.complete(finish, args)
    } catch (error) {
      // Node refused the reply, say for its status, so an error handler has yet to make one.
      this.ended = false
      throw error
    }
    return this.res
  }

  /** The head was held first, and now the end is. */
  private holdToo(held: Held, finish: Method, args: unknown[]): void {
    held.calls.push([finish, args])
    held.stopActing()
    held.stopActing = actSent(this.res, this.connection, true)
  }

  private complete(send: Method, args: unknown[]): unknown {
    const { res, keeper, work } = this
    const committing = keeper.beforeReply(res.statusCode)
    if (!committing) return send(...args)

    this.held = { calls: [[send, args]], stopActing: actSent(res, this.connection, this.ended) }
    work.hold()
    const fail = (error: unknown): void => {
      try {
        this.drop()
        keeper.replyFailed(error)
      } finally {
        work.release()
      }
    }
    committing.then(() => {
      try {
        for (const [call, given] of this.letGo()) call(...given)
      } catch (error) {
        return fail(error)
      }
      work.release()
    }, fail)
    return res
  }

  private letGo(): Held['calls'] {
    const { held } = this
    this.held = undefined
    held?.stopActing()
    return held?.calls ?? []
  }
}

function isChunk(chunk: unknown): chunk is string | Uint8Array {
  return typeof chunk === 'string' || chunk instanceof Uint8Array
}
