// What still runs for a request after its client has left.
import type { ServerResponse } from 'node:http'
import type { Readable } from 'node:stream'
import { startTimer } from '../promises.js'
import { wrap } from './patch.js'

const POLL_MS = 25

/** A timer that doesn't keep the process alive. */
export function graceTimer(ms: number, expire: () => void): NodeJS.Timeout {
  return startTimer(ms, expire).unref()
}

const watchers = new WeakMap<ServerResponse, number>()

/** Grows when something is piped into the response, well before its first byte. */
export function pipeCount(res: ServerResponse): number {
  // A unit test's response may be a plain object.
  if (typeof res?.listenerCount !== 'function') return 0
  return res.listenerCount('unpipe') - (watchers.get(res) ?? 0) + res.listenerCount('drain')
}

/** Tells when the app ends the response, and of each stream that it was sending or starts to. */
export function watchReply(
  res: ServerResponse,
  onEnd: () => void,
  onSource: (source: Readable) => void,
): void {
  res.on('pipe', onSource)
  res.on('unpipe', onSource)
  watchers.set(res, (watchers.get(res) ?? 0) + 1)
  wrap(res, 'end', (end, args) => {
    // Not at once: the rest of the handler's synchronous code may still use the scope.
    queueMicrotask(onEnd)
    return end(...args)
  })
}

/** Calls `done` once a stream has stopped producing, or the grace is over. */
export function whenStopped(source: Readable, graceMs: number, done: () => void): void {
  let buffered = -1
  const stop = (): void => {
    clearInterval(poll)
    clearTimeout(grace)
    source.off('close', stop)
    done()
  }
  // A stream that was only unpiped emits nothing: it reads on until its buffer is full.
  const poll = setInterval(() => {
    const quiet = source.readableLength === buffered && !isMidRead(source)
    if (source.closed || (quiet && !source.destroyed)) stop()
    buffered = source.readableLength
  }, POLL_MS).unref()
  const grace = graceTimer(graceMs, stop)
  source.on('close', stop)
}

function isMidRead(source: Readable): boolean {
  // A duplex always has a read outstanding. It runs code while it has input, and room for output.
  if ('writableLength' in source) {
    return source.writableLength !== 0 && source.readableLength < source.readableHighWaterMark
  }
  return (source as { _readableState?: { reading?: boolean } })._readableState?.reading === true
}
