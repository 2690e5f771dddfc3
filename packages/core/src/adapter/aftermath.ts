// What still runs for a request after its client has left.
import type { ServerResponse } from 'node:http'
import type { Readable } from 'node:stream'
import { LONGEST_TIMER_MS } from '../container/shutdown.js'
import { wrap } from './patch.js'

const POLL_MS = 25

/** A timer that doesn't keep the process alive. */
export function graceTimer(ms: number, expire: () => void): NodeJS.Timeout {
  return setTimeout(expire, Math.min(ms, LONGEST_TIMER_MS)).unref()
}

/** Tells when the app ends the response, and of each stream that it was sending or starts to. */
export function watchReply(
  res: ServerResponse,
  onEnd: () => void,
  onSource: (source: Readable) => void,
): void {
  res.on('pipe', onSource).on('unpipe', onSource)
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

/** A duplex always has a read outstanding, which runs no code, so it doesn't count. */
function isMidRead(source: Readable): boolean {
  const state = (source as { _readableState?: { reading?: boolean } })._readableState
  return state?.reading === true && !('write' in source)
}
