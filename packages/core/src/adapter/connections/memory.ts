import { type IncomingMessage, ServerResponse } from 'node:http'
import { ScopewireError } from '../../errors/errors.js'
import { ignore } from '../../promises.js'
import { writtenStatus } from '../headers.js'
import { callBack, wrap } from '../patch.js'
import type { Connection } from './connection.js'

/**
 * A response that its host collects in memory, as on Lambda, or a mock. Hosts differ in the events
 * that they emit, and `destroy` does nothing there, so this watches the calls themselves.
 */
export class MemoryConnection implements Connection {
  readonly kind = 'memory'
  readonly expectsReply = true
  readonly mayNeverEnd: boolean
  private state: 'open' | 'ended' | 'reset' = 'open'
  private listener: () => void = ignore

  constructor(
    private readonly req: IncomingMessage,
    private readonly res: ServerResponse,
  ) {
    this.mayNeverEnd = !(res instanceof ServerResponse)
    if (res.writableEnded) this.state = 'ended'
  }

  get isClosed(): boolean {
    return this.state !== 'open'
  }

  get wasCutShort(): boolean {
    return this.state !== 'ended' && !this.res.writableEnded
  }

  get sentStatus(): number | undefined {
    return writtenStatus(this.res)
  }

  onClose(listener: () => void): void {
    const { req, res } = this
    this.listener = listener
    // Not at once: the rest of the handler's synchronous code may still use the scope.
    const notify = (): void => process.nextTick(listener)
    res.on('close', notify)
    wrap(res, 'end', (end, args) => {
      if (this.state === 'reset') {
        callBack(args)
        return res
      }
      const result = end(...args)
      this.state = 'ended'
      notify()
      return result
    })
    // Express destroys the request's socket on an error in mid-reply.
    for (const target of [res, req.socket ?? {}]) {
      wrap(target, 'destroy', (destroy, args) => {
        if (target === res || res.headersSent) this.reset()
        return destroy(...args)
      })
    }
  }

  reset(): void {
    const { res } = this
    if (this.state !== 'open') return
    this.state = 'reset'
    res.statusCode = 500
    // The host starts to listen once the app's synchronous code has returned.
    setImmediate(() => {
      const error = new ScopewireError(
        'RESPONSE_RESET',
        'The response was given up before its end.',
      )
      this.listener()
      res.on('error', ignore)
      res.emit('error', error)
      res.emit('close')
    })
  }
}
