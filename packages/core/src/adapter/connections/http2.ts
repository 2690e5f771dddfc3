import type { ServerResponse } from 'node:http'
import type { ServerHttp2Stream } from 'node:http2'
import type { Connection } from './connection.js'

/** `NGHTTP2_INTERNAL_ERROR`, which is not worth loading the HTTP/2 module for. */
const INTERNAL_ERROR = 2

export function streamOf(res: ServerResponse): ServerHttp2Stream | undefined {
  return (res as { stream?: ServerHttp2Stream }).stream
}

export class Http2Connection implements Connection {
  readonly kind = 'http2'
  readonly expectsReply = true
  readonly mayNeverEnd = false

  constructor(private readonly stream: ServerHttp2Stream) {}

  get isClosed(): boolean {
    return this.stream.destroyed || this.stream.aborted
  }

  get wasCutShort(): boolean {
    const { aborted, rstCode, headersSent } = this.stream
    // The reply to HEAD counts as ended from the start, so it is never marked as aborted.
    return aborted || Boolean(rstCode) || !headersSent
  }

  get sentStatus(): number | undefined {
    const status = this.stream.sentHeaders?.[':status']
    return status === undefined ? undefined : Number(status)
  }

  onClose(listener: () => void): void {
    // Ahead of the stream's own listeners, which unpipe whatever is being sent.
    this.stream.prependListener('close', listener)
  }

  reset(): void {
    this.stream.close(INTERNAL_ERROR)
  }
}
