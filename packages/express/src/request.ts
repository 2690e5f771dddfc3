import { ManagedRequest, type Settings } from '@scopewire/core/adapter'
import type { NextFunction, Request, Response } from 'express'
import { loosen } from './loosen.js'

export class ExpressRequest extends ManagedRequest {
  constructor(
    settings: Settings,
    req: Request,
    res: Response,
    private readonly next: NextFunction,
  ) {
    loosen(req)
    loosen(res)
    super(settings, req, res)
  }

  protected reportByDefault(error: unknown): void {
    console.error(error)
  }

  answerFailure(error: unknown): void {
    // Once routing has ended `req.next` is gone, and ours leads straight to Express's default.
    const next = (this.res.req as Request).next ?? this.next
    next(error)
  }

  override fail(error: unknown): void {
    super.fail(error)
    if (this.aborted) this.onAbort()
  }

  /** After an error in mid-reply Express closes the socket, and `res.end` will never come. */
  protected onAbort(): void {
    if (this.error !== undefined && this.res.headersSent) setImmediate(() => this.responseOver())
  }
}
