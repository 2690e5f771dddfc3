// A pin records that a cached instance was built from a key's value, or from its absence, so that
// the key can't be given another value behind that instance's back.
import type { Registration } from '../registry/registration.js'
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { isCached } from './cache.js'
import { Guess } from './guess.js'
import { keeperIn } from './stack.js'

export interface Pin {
  readonly key: Key
  readonly consumer: Registration
  next: Pin | undefined
}

type Pinned = Owned<Scope, 'pins'>

/** Notes that an instance which `scope` will cache has read `key`, if one is being built. */
export function pin(scope: Scope, key: Key): void {
  let consumer = keeperIn(scope)
  if (consumer === undefined) {
    // An async factory may read its view's cradle after an await.
    consumer = scope.consumer
    if (consumer === undefined || isCached(scope.host, consumer)) {
      Guess.behind(scope)?.noteRead(key)
      return
    }
  }
  // An injector reads through the host itself.
  const guess = Guess.behind(scope) ?? scope.host.guesses?.get(consumer)
  if (guess === undefined) pinFor(scope.host, key, consumer)
  else guess.noteRead(key, pinFor.bind(undefined, scope.host, key, consumer))
}

export function pinFor(host: Pinned, key: Key, consumer: Registration): void {
  // One cached consumer is reason enough, and can no longer fail and take its pin back.
  for (let each = host.pins; each !== undefined; each = each.next) {
    if (each.key === key && (each.consumer === consumer || isCached(host, each.consumer))) return
  }
  host.pins = { key, consumer, next: host.pins }
}

/** Undoes the pins of a failed build. */
export function unpin(registration: Registration, host: Pinned): void {
  if (isCached(host, registration)) return
  const head = { next: host.pins }
  for (let kept: Pick<Pin, 'next'> = head; kept.next; ) {
    if (kept.next.consumer === registration) kept.next = kept.next.next
    else kept = kept.next
  }
  host.pins = head.next
}

export function resetPins(host: Pinned, earlier: Pin | undefined): void {
  host.pins = earlier
}
