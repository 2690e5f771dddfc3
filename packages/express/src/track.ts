import {
  countsAsError,
  isThenable,
  type ManagedRequest,
  type Method,
  requestOf,
  type Supplier,
  scopeFrom,
  standFor,
  toError,
} from '@scopewire/core/adapter'
import type { NextFunction, Request, Response } from 'express'
import { runUntracked } from './untracked.js'

/**
 * Builds and calls a handler, keeping the scope open until it settles and passing its failure on
 * exactly once. It returns no promise, so Express 5 has nothing to pass on a second time.
 */
export function track(
  req: Request,
  res: Response,
  next: NextFunction,
  supply: Supplier,
  call: (handler: Method, next: NextFunction) => unknown,
  carried: unknown = req.scope,
): unknown {
  const request = requestOf(req)
  const scope = scopeFrom(carried)
  if (!request) return runUntracked(next, (go) => supply(scope, (handler) => call(handler, go)))
  let calledNext = false
  let forwarded: unknown

  const fail = (thrown: unknown): void => {
    const error = toError(thrown)
    if (error === forwarded) return
    const tooLate = forwarded !== undefined || request.answered
    forwarded = error
    request.fail(error)
    if (tooLate) request.report(error)
    else next(error)
  }
  const trackedNext = (signal?: unknown): void => {
    calledNext = true
    if (countsAsError(signal)) fail(signal)
    else request.whenNotHeld(() => next(signal))
  }
  let returnedPromise = false
  const run = (handler: Method): unknown => {
    const result = call(handler, trackedNext)
    returnedPromise = isThenable(result)
    return returnedPromise ? result : undefined
  }

  request.hold()
  let running: unknown
  try {
    running = request.enter(() => supply(scope, run), scope)
  } catch (error) {
    failAndRelease(request, fail, error)
    return undefined
  }
  if (running === undefined) request.release()
  else {
    Promise.resolve(running).then(
      (value) => {
        // It was the last to run, unless it left the reply to a callback.
        if (returnedPromise && !calledNext && value !== res) endIfGone(request)
        request.release()
      },
      (error) => failAndRelease(request, fail, error),
    )
  }
  return undefined
}

function failAndRelease(request: ManagedRequest, fail: Method, error: unknown): void {
  try {
    fail(error)
  } finally {
    request.release()
  }
}

function endIfGone(request: ManagedRequest): void {
  for (let each: ManagedRequest | undefined = request; each?.gone; each = each.outer) {
    each.responseOver()
  }
}

/** The usual call: `(req, res, next)`. */
export function tracked(
  supply: Supplier,
): (req: Request, res: Response, next: NextFunction) => void {
  return standFor(supply, function trackedHandler(req, res, next) {
    return track(req, res, next, supply, (handler, trackedNext) => handler(req, res, trackedNext))
  })
}
