// What `controller` needs to send a handler's result.
import { PassThrough, Readable } from 'node:stream'
import type { ReadableStream as WebStream } from 'node:stream/web'
import { unexpected } from '../errors/arguments.js'
import { ScopewireError } from '../errors/errors.js'
import { HEADER_SETTERS } from './headers.js'
import type { Method } from './patch.js'
import type { ManagedRequest } from './request.js'

export function isNodeStream(value: unknown): value is Readable {
  const stream = value as Readable | null | undefined
  return typeof stream?.pipe === 'function' && typeof stream.on === 'function'
}

/** Bytes or a stream in the form that both frameworks send. Undefined for all that goes as JSON. */
export function rawBodyOf(value: unknown): Buffer | Readable | undefined {
  // Their JSON is nothing at all, which would go out as an empty 200.
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw unexpected('controller(), from its function,', 'data, bytes or a stream', value)
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined
  if (isNodeStream(value)) return toReadable(value)
  if (Object.getPrototypeOf(value) === Object.prototype) return undefined
  if (ArrayBuffer.isView(value))
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength)
  if (value instanceof ArrayBuffer) return Buffer.from(value)
  const stream = value instanceof Blob ? value.stream() : value
  return stream instanceof ReadableStream ? Readable.fromWeb(stream as WebStream) : undefined
}

/** Koa sends a stream of another make, such as tar's, as JSON. */
function toReadable(source: Readable): Readable {
  if ((source as unknown) instanceof Readable) return source
  const readable = new PassThrough()
  source.on('error', (error) => readable.destroy(error))
  readable.on('close', () => readable.writableEnded || source.destroy?.())
  source.pipe(readable)
  return readable
}

/** A handler may yet reply from a callback, where a throw would end the process. */
export function tolerateLateReply(request: ManagedRequest): void {
  const { res } = request
  let reported = false
  const late = (): void => {
    if (reported) return
    reported = true
    const message =
      'A reply came after controller() had sent one. A handler that replies from a callback must return res.'
    request.report(new ScopewireError('LATE_REPLY', message))
  }
  const methods = res as unknown as Record<string, Method | undefined>
  for (const name of HEADER_SETTERS) {
    const set = methods[name]
    methods[name] = (...args) => {
      if (!res.headersSent) return set?.apply(res, args)
      late()
      return res
    }
  }
  res.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'ERR_STREAM_WRITE_AFTER_END') late()
  })
}
