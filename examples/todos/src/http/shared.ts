import { randomUUID } from 'node:crypto'
import type { ServerResponse } from 'node:http'
import { DisposedError } from '@scopewire/core'
import type { Logger } from 'pino'

type ScopeOptions = { inputs(): { requestId: string }; onError(err: unknown): void }
type ErrorReply = { status: number; headers: Record<string, string>; body: { error: string } }

export function scopeOptions(rootLogger: Logger): ScopeOptions {
  return {
    inputs: () => ({ requestId: randomUUID() }),
    // For what no client can be told, such as a commit that fails after its client has left.
    onError: (err) => rootLogger.error({ err }, 'Request failed too late to answer'),
  }
}

export function logWhenOver(res: ServerResponse, logger: Logger): void {
  const { method, url } = res.req
  res.once('close', () => {
    if (res.writableFinished) logger.info({ method, url, status: res.statusCode }, 'Answered')
    else logger.info({ method, url }, 'The client left')
  })
}

/** The client learns of its own mistakes. Ours go to the log. */
export function replyTo(err: unknown, logger: Logger): ErrorReply {
  if (err instanceof DisposedError) {
    return { status: 503, headers: { Connection: 'close' }, body: { error: 'Shutting down.' } }
  }
  // Errors from the routers and body parsers carry a status too.
  const status = err instanceof Error && 'status' in err ? Number(err.status) : 500
  if (err instanceof Error && status >= 400 && status < 500) {
    const headers: ErrorReply['headers'] = status === 401 ? { 'WWW-Authenticate': 'Bearer' } : {}
    return { status, headers, body: { error: err.message } }
  }
  logger.error({ err }, 'Request failed')
  // The wait for a connection has timed out.
  if (status === 503) return { status, headers: {}, body: { error: 'Too busy. Try again.' } }
  return { status: 500, headers: {}, body: { error: 'Internal server error.' } }
}
