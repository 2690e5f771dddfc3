import type { AnyContainer, RequestScope } from '@scopewire/core'
import {
  type Inputs,
  type InputsLike,
  mark,
  openedBy,
  type RequestOptions,
  type Settings,
  settingsFrom,
  toError,
} from '@scopewire/core/adapter'
import type { NextFunction, Request, RequestHandler, Response } from 'express'
import { ExpressRequest } from './request.js'

declare global {
  namespace Express {
    interface Request {
      /** This request's scope, from `scopePerRequest`. */
      scope: RequestScope
    }
  }
}

export type ScopePerRequestOptions<Given = Inputs> = RequestOptions<
  [req: Request, res: Response],
  Given
>

/** Gives each request a scope, `req.scope`, that commits before the reply and is always disposed. */
export function scopePerRequest<Given extends InputsLike<Given> = Inputs>(
  container: AnyContainer,
  options?: ScopePerRequestOptions<Given>,
): RequestHandler {
  const settings = settingsFrom(container, options)
  return mark<RequestHandler>(
    function scopePerRequest(req, res, next) {
      const opened = openedBy(req, settings.container)
      if (opened) {
        req.scope = opened.scope as unknown as RequestScope
        opened.enter(next)
        return
      }
      const request = new ExpressRequest(settings, req, res, next)
      req.scope = request.scope as unknown as RequestScope
      if (request.isAmbient) request.enter(() => begin(request, settings, req, res, next))
      else begin(request, settings, req, res, next)
    },
    { container: settings.container },
  )
}

function begin(
  request: ExpressRequest,
  settings: Settings<[Request, Response]>,
  req: Request,
  res: Response,
  next: NextFunction,
): void {
  let supplying: Promise<void> | undefined
  try {
    supplying = request.begin(settings, req, res)
  } catch (error) {
    refuse(request, error, next)
    return
  }
  if (supplying === undefined) next()
  else
    supplying.then(
      () => next(),
      (error) => refuse(request, error, next),
    )
}

function refuse(request: ExpressRequest, thrown: unknown, next: NextFunction): void {
  const error = toError(thrown)
  request.fail(error)
  next(error)
}
