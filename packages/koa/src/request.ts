import type { Readable } from 'node:stream'
import type { RequestScope } from '@scopewire/core'
import { isNodeStream, ManagedRequest, type Settings, toError } from '@scopewire/core/adapter'
import type { Context } from 'koa'

export class KoaRequest extends ManagedRequest {
  private chainSettled = false
  private stream: Readable | undefined = undefined

  constructor(
    settings: Settings,
    private readonly ctx: Context,
  ) {
    super(settings, ctx.req, ctx.res)
  }

  /** The chain has returned. A buffered success commits now, where a failure can still be thrown. */
  chainReturned(): Promise<void> | undefined {
    const { ctx, commitment } = this
    const committing = commitment && isBufferedSuccess(ctx) && commitment.start(ctx.status)
    if (!committing) return void this.settle()
    return committing.then(
      () => this.settle(),
      (thrown) => {
        const error = toError(thrown)
        if (commitment.discard(error)) {
          const type = ctx.res.getHeader('content-type')
          // Koa 3 turns an emptied JSON body into "null", and Koa sets 204 for any emptied body.
          ctx.remove('content-type')
          ctx.body = undefined
          ctx.status = 500
          if (type) ctx.res.setHeader('content-type', type)
        }
        this.chainFailed(error)
      },
    )
  }

  chainFailed(thrown: unknown): never {
    const error = toError(thrown)
    this.fail(error)
    // Koa leaves such a response open for good, and with it whatever the scope holds.
    if (this.res.headersSent && !this.gone) this.whenGraceEnds(() => this.resetUnlessReplied())
    this.settle()
    throw error
  }

  private settle(): void {
    const { body } = this.ctx
    if (isNodeStream(body)) {
      this.stream = body
      body.once('error', (error) => {
        if (this.gone) return
        this.fail(error)
        if (this.res.headersSent) this.resetUnlessReplied()
      })
    }
    if (this.outer) this.ctx.state.container = this.outer.scope as unknown as RequestScope
    this.chainSettled = true
    if (this.aborted) this.onAbort()
    this.release()
  }

  private resetUnlessReplied(): void {
    if (!this.answered) this.connection.reset()
  }

  protected onAbort(): void {
    if (!this.chainSettled) return
    if (this.stream) {
      this.holdForStream(this.stream)
      // Koa does this too, except on Lambda and for a pipelined response that never had its turn.
      if (this.res.socket === null || this.connection.kind === 'memory') this.stream.destroy?.()
    }
    // With `respond` off the app writes for itself, and can't be tracked.
    if (this.ctx.respond === false && this.error === undefined) return
    // The middleware above ours gets this turn of the event loop to finish with the scope.
    this.hold()
    setImmediate(() => {
      this.responseOver()
      this.release()
    })
  }

  protected reportByDefault(error: unknown): void {
    // Koa's default listener throws on anything else.
    const reported =
      error instanceof Error ? error : new Error('A request failed.', { cause: error })
    this.ctx.app.emit('error', reported, this.ctx)
  }

  /** The chain is over, so no middleware can answer. `ctx.onerror` would drop the CORS headers. */
  answerFailure(error: unknown): void {
    this.report(error)
    const text = 'Internal Server Error'
    this.res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    this.res.setHeader('Content-Length', text.length)
    this.res.end(text)
  }
}

function isBufferedSuccess(ctx: Context): boolean {
  return ctx.status < 400 && ctx.respond !== false && !ctx.headerSent && !isStreamed(ctx.body)
}

function isStreamed(body: unknown): boolean {
  if (typeof body !== 'object') return false
  return (
    isNodeStream(body) ||
    body instanceof ReadableStream ||
    body instanceof Blob ||
    Object.prototype.toString.call(body) === '[object Response]'
  )
}
