import { mark, openedBy, settingsFrom } from '@scopewire/core/adapter'
import { ExpressRequest } from '@scopewire/express/internal'
import type { AwilixContainer } from 'awilix'
import type { NextFunction, Response } from 'express'
import { expectDropIn } from './drop-in.js'
import type { Loose } from './invokers.js'

/** Gives each request a scope, `req.container`, which is disposed when the request is over. */
export function scopePerRequest(
  container: AwilixContainer,
): (req: Loose, res: Response, next: NextFunction) => void {
  expectDropIn(container)
  const settings = settingsFrom(container)
  function scopePerRequest(req: Loose, res: Response, next: NextFunction): void {
    // A unit test's response never ends, so its scope is the test's own.
    if (!req.upgrade && !(typeof res?.getHeaderNames === 'function' && res.req)) {
      req.container = container.createScope()
      next()
      return
    }
    const opened = openedBy(req, settings.container)
    const request = opened ?? new ExpressRequest(settings, req, res, next)
    req.container = request.scope
    if (!opened) request.begin(settings)
    request.enter(next)
  }
  return mark(scopePerRequest, { container: settings.container })
}
