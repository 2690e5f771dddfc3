// Works out which async providers a consumer that keeps its cradle may come to read. Nothing here
// throws: a hint may lead into a cycle or out of its lifetime, and yet never be read.
import { find } from '../registry/lookup.js'
import { reachOf } from '../registry/reach.js'
import type { Registration } from '../registry/registration.js'
import { keysRead } from '../resolvers/dependencies.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import type { Wait } from './waits.js'

export function hintedWaits(consumer: Registration, hints: Key[], scope: Scope): Wait[] {
  const reach = [...reachOf(consumer, scope).known].filter(isPending)
  if (reach.length === 0) return []
  const handsOver = reach.some(({ lifetime }) => lifetime === 'TRANSIENT')
  const waits: Wait[] = []
  // The second set is for what is read beneath a singleton, which is refused anything scoped.
  const seen = [new Set([consumer]), new Set([consumer])]
  const queue = [{ found: findAll(hints, scope), scope, kept: consumer.lifetime === 'SINGLETON' }]
  for (const { found, scope: asker, kept } of queue) {
    for (const registration of found) {
      const { lifetime, owner, built } = registration
      const seenHere = seen[Number(kept)] as Set<Registration>
      if (built || seenHere.has(registration) || (kept && lifetime === 'SCOPED')) continue
      seenHere.add(registration)
      const singleton = lifetime === 'SINGLETON'
      const builder = singleton ? owner : asker
      if (isPending(registration) || (handsOver && takesAsyncTransient(registration, builder))) {
        const below = [...reachOf(registration, builder).known]
        if (below.some((each) => each === consumer || mayAwaitAnything(each))) continue
        waits.push({ registration, trail: [], hinted: true })
      } else {
        queue.push({
          found: usedBy(registration, builder),
          scope: builder,
          kept: kept || singleton,
        })
      }
    }
  }
  return waits
}

const isPending = ({ definition, built }: Registration): boolean =>
  definition.kind === 'async' && !built

/** A factory that asks the container itself may be asking for the consumer that waits for it. */
function mayAwaitAnything(registration: Registration): boolean {
  return isPending(registration) && /(resolve|build)Async/.test(`${registration.definition.target}`)
}

/** If so, no synchronous read could build it. */
function takesAsyncTransient(registration: Registration, scope: Scope): boolean {
  const found = new Set([registration])
  for (const each of found) {
    if (isPending(each)) return true
    for (const used of usedBy(each, scope)) if (used.lifetime === 'TRANSIENT') found.add(used)
  }
  return false
}

function usedBy(registration: Registration, scope: Scope): Registration[] {
  return [...(registration.parts ?? []), ...findAll(keysRead(registration.definition), scope)]
}

function findAll(keys: Key[], scope: Scope): Registration[] {
  return keys.flatMap((key) => find(scope, key) ?? [])
}
