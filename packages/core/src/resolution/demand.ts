// Learns from synchronous reads that the app needs its hints. What a guess reads shows no such need
// until the app has asked for that guess.

import { asyncNotReady } from '../errors/wiring.js'
import type { Registration } from '../registry/registration.js'
import type { Scope } from '../scope.js'
import { Guess } from './guess.js'
import { currentTrail, pathTo } from './stack.js'
import { noteReliance, reliesOnHints, Supply } from './supply.js'

/** The providers that weren't ready when a guess read them. */
const misses = new WeakMap<Guess, Set<Registration>>()

export function notReady(provider: Registration, asker: Scope): Error {
  // The hint may have been for a service that takes it.
  noteMisses([...currentTrail(), provider], asker)
  return asyncNotReady(pathTo(provider.key), provider.lifetime === 'SINGLETON')
}

function noteMisses(providers: readonly Registration[], asker: Scope): void {
  const reader = Guess.behind(asker)
  if (reader) misses.set(reader, new Set([...(misses.get(reader) ?? []), ...providers]))
  else for (const provider of providers) Supply.find(provider)?.noteMissed()
}

/** The instance of a guess that is built. */
export function takeInstance(guess: Guess, asker: Scope): unknown {
  const reader = Guess.behind(asker)
  if (reader === undefined && !reliesOnHints(asker) && guess.restsOnAwait) noteReliance(asker)
  return guess.takeFor(reader)
}

/** The error of one that has failed. */
export function takeError(guess: Guess, asker: Scope): unknown {
  const missed = [...Guess.reachedFrom([guess])].flatMap((each) => [...(misses.get(each) ?? [])])
  noteMisses(missed, asker)
  return guess.result
}
