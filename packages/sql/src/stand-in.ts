import { ignore } from './errors.js'
import type { Fence } from './fence.js'

export type Method<Result = unknown> = (...args: unknown[]) => Result

/** `target`, but for `overrides`. Pools reuse their objects, so those are never changed. */
export function standIn<Target extends object>(target: Target, overrides: object): Target {
  return new Proxy<Target>(target, new Overriding(overrides))
}

class Overriding {
  constructor(private readonly overrides: object) {}

  get(target: object, key: string | symbol): unknown {
    const holder = Object.hasOwn(this.overrides, key) ? this.overrides : target
    return (holder as Record<string | symbol, unknown>)[key]
  }
}

export interface Emitter {
  on(event: string, listener: Method): unknown
  prependListener(event: string, listener: Method): unknown
  removeListener(event: string, listener: Method): unknown
}

/** Overrides whose listeners go with the transaction, so that they never hear the next user's. */
export function listeningUntilEnd(
  fence: Fence,
  emitter: Emitter,
): Record<'on' | 'addListener' | 'prependListener', unknown> {
  const adding = (method: 'on' | 'prependListener') =>
    function (this: unknown, event: string, listener: Method): unknown {
      if (fence.refusal()) return this
      emitter[method](event, listener)
      fence.atEnd(() => emitter.removeListener(event, listener))
      return this
    }
  const on = adding('on')
  return { on, addListener: on, prependListener: adding('prependListener') }
}

/** Replaces a method that commits. It rejects, but callers who don't await it don't crash. */
export function refusedCommit(fence: Fence): Promise<never> {
  const refusal = Promise.reject(fence.endedByHand())
  refusal.catch(ignore)
  return refusal
}

/** Replaces a method that rolls back, which is what will happen. */
export async function deferredRollback(fence: Fence): Promise<void> {
  fence.endedByHand()
}

export interface Endings {
  commit: Method
  rollback: Method
}

/** Where the library ends a transaction by the methods that its users see, lets only it do so. */
export function reserveEndings(fence: Fence, transaction: Endings): void {
  const { commit, rollback } = transaction
  transaction.commit = (...args) =>
    fence.takeVerdict('commit') ? commit.apply(transaction, args) : refusedCommit(fence)
  transaction.rollback = (...args) =>
    fence.takeVerdict('rollback') ? rollback.apply(transaction, args) : deferredRollback(fence)
}
