/** What carries a response. No single event or flag says on every host that it is over. */
export interface Connection {
  readonly kind: 'http1' | 'http2' | 'memory'
  /** False for a WebSocket, whose scope lasts as long as its socket. */
  readonly expectsReply: boolean
  /** Shutdown must not wait for it, since nothing says that it will ever end. */
  readonly mayNeverEnd: boolean
  readonly isClosed: boolean
  /** Of a closed response: whether it ended before all of it was handed over. */
  readonly wasCutShort: boolean
  /** The status in the head, once that is written. `statusCode` can still be changed after. */
  readonly sentStatus: number | undefined
  /** Calls `listener` when the response closes, and perhaps again. */
  onClose(listener: () => void): void
  /** Ends the response so that no client can take it for complete. */
  reset(): void
}
