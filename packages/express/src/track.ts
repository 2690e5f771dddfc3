import {
  type Caller,
  callerOf,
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

/** How to call a handler that doesn't take the usual `(req, res, next)`. */
type Call = (handler: Method, next: NextFunction) => unknown

/**
 * Builds and calls a handler, keeping the scope open until it settles and passing its failure on
 * exactly once. It returns no promise, so Express 5 has nothing to pass on a second time.
 */
export function track(
  req: Request,
  res: Response,
  next: NextFunction,
  supply: Supplier,
  call?: Call,
  carried: unknown = req.scope,
): unknown {
  const request = requestOf(req)
  const scope = scopeFrom(carried)
  if (request) return new Tracking(request, req, res, next, call).run(supply, scope)
  return runUntracked(next, (go) => {
    const run = (handler: Method): unknown => (call ? call(handler, go) : handler(req, res, go))
    return supply(scope, callerOf(run))
  })
}

class Tracking implements Caller {
  private calledNext = false
  private returnedPromise = false
  private forwarded: unknown = undefined

  constructor(
    private readonly request: ManagedRequest,
    private readonly req: Request,
    private readonly res: Response,
    private readonly next: NextFunction,
    private readonly custom: Call | undefined,
  ) {}

  run(supply: Supplier, scope: Parameters<Supplier>[0]): void {
    const { request } = this
    request.hold()
    let running: unknown
    try {
      running = request.runHandler(supply, scope, this)
    } catch (error) {
      this.threw(error)
      return
    }
    if (running === undefined) request.release()
    else Promise.resolve(running).then(this.settled.bind(this), this.threw.bind(this))
  }

  call(handler: Method, self?: unknown): unknown {
    const next = (signal?: unknown): void => this.passOn(signal)
    const result = this.custom
      ? this.custom(self === undefined ? handler : handler.bind(self), next)
      : handler.call(self, this.req, this.res, next)
    this.returnedPromise = isThenable(result)
    return this.returnedPromise ? result : undefined
  }

  private passOn(signal: unknown): void {
    const { next } = this
    this.calledNext = true
    if (countsAsError(signal)) this.fail(signal)
    else this.request.whenNotHeld(() => next(signal))
  }

  private settled(value: unknown): void {
    // It was the last to run, unless it left the reply to a callback.
    if (this.returnedPromise && !this.calledNext && value !== this.res) {
      let each: ManagedRequest | undefined = this.request
      for (; each?.gone; each = each.outer) each.responseOver()
    }
    this.request.release()
  }

  private threw(error: unknown): void {
    try {
      this.fail(error)
    } finally {
      this.request.release()
    }
  }

  private fail(thrown: unknown): void {
    const { request, next } = this
    const error = toError(thrown)
    if (error === this.forwarded) return
    const tooLate = this.forwarded !== undefined || request.answered
    this.forwarded = error
    request.fail(error)
    if (tooLate) request.report(error)
    else next(error)
  }
}

export function tracked(
  supply: Supplier,
): (req: Request, res: Response, next: NextFunction) => void {
  return standFor(supply, function trackedHandler(req, res, next) {
    return track(req, res, next, supply)
  })
}
