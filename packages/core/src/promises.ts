/** Returned in place of a new promise by whatever finished without waiting. */
export const DONE: Promise<void> = Promise.resolve()

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

export interface Deferred<T = void> {
  readonly promise: Promise<T>
  resolve(value: T): void
  reject(error: unknown): void
}

export function defer<T = void>(): Deferred<T> {
  let resolve!: Deferred<T>['resolve']
  let reject!: Deferred<T>['reject']
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue
    reject = onError
  })
  return { promise, resolve, reject }
}

export type Timer = ReturnType<typeof setTimeout>

/** A longer delay, `Infinity` too, would make `setTimeout` fire at once. */
export function startTimer(ms: number, expire: () => void): Timer {
  return setTimeout(expire, Math.min(ms, 2 ** 31 - 1))
}

/** Node drops its list for a delay with the last timer that is cleared, unless that is unreferenced. */
export function stopTimer(timer: Timer | undefined): void {
  timer?.unref?.()
  clearTimeout(timer)
}

export function ignore(): void {}
