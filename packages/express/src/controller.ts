import type { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import type { RequestCradle } from '@scopewire/core'
import {
  givenCradle,
  isNodeStream,
  isThenable,
  type Method,
  pipeCount,
  rawBodyOf,
  requestOf,
  standFor,
  tolerateLateReply,
  wrap,
} from '@scopewire/core/adapter'
import type { NextFunction, Request, RequestHandler, Response } from 'express'
import { track } from './track.js'

/** A handler that sends what `fn` returns: JSON, bytes, a stream, or 204 for `undefined`. */
export function controller<Req extends Request = Request, Res extends Response = Response>(
  fn: (cradle: RequestCradle, req: Req, res: Res, next: NextFunction) => unknown,
): RequestHandler {
  const supply = givenCradle(fn)
  return standFor<RequestHandler>(supply, function controller(req, res, next) {
    return track(req, res, next, supply, (handler, go) => callAndSend(handler, req, res, go))
  })
}

/** These reply some time after they return. `download` goes through `sendFile`. */
const SLOW_REPLIES = ['sendFile', 'sendfile', 'render']

function callAndSend(handler: Method, req: Request, res: Response, next: NextFunction): unknown {
  let handled = false
  const pipes = pipeCount(res)
  for (const name of SLOW_REPLIES) {
    wrap(res, name, (reply, args) => {
      // With a callback, `render` only makes a string, but the callback is there to send it.
      handled = true
      return reply(...args)
    })
  }
  const finish = (value: unknown): unknown => {
    // Returning `res` tells `track` that the reply is still to come.
    if (handled || value === res || res.headersSent || pipeCount(res) > pipes) {
      return handled || value === res ? res : undefined
    }
    const request = requestOf(req)
    if (request) tolerateLateReply(request)
    return send(value, req, res)
  }
  const result = handler(req, res, (signal?: unknown) => {
    handled = true
    next(signal)
  })
  return isThenable(result) ? Promise.resolve(result).then(finish) : finish(result)
}

function send(value: unknown, req: Request, res: Response): Promise<void> | undefined {
  const body = rawBodyOf(value)
  if (isNodeStream(body)) return sendStream(body, req, res)
  if (body) res.send(body)
  else if (value !== undefined) res.json(value)
  // Until someone sets it, the status is the prototype's.
  else res.status(Object.hasOwn(res, 'statusCode') ? res.statusCode : 204).end()
  return undefined
}

/** Unlike `pipeline`, leaves the response to the error handlers if the stream fails at once. */
async function sendStream(stream: Readable, req: Request, res: Response): Promise<void> {
  const untyped = !res.hasHeader('content-type')
  if (untyped) res.type('bin')
  const signal = requestOf(req)?.unit.signal ?? req.scope.signal
  const unwanted = (): boolean => signal.aborted || req.method === 'HEAD'
  const stop = (): void => void stream.destroy()
  const stopped = finished(stream, { writable: false })
  signal.addEventListener('abort', stop)
  if (unwanted()) stop()
  else stream.pipe(res)
  try {
    await stopped
  } catch (error) {
    stream.unpipe(res)
    if (!unwanted()) {
      // `res.json` would keep it for the error's reply.
      if (untyped && !res.headersSent) res.removeHeader('content-type')
      throw error
    }
  }
  if (unwanted()) res.end()
}
