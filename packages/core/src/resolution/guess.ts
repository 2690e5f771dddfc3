// What is built for a hint alone, and all that is built for that, stays a guess until somebody reads
// it. A guess is in no cache, pins nothing and doesn't commit, so a program that never reads it
// can't tell that it is there. One that the wiring has overtaken is dropped.
import { discard } from '../lifecycle/discard.js'
import type { Hook } from '../lifecycle/hooks.js'
import { find } from '../registry/lookup.js'
import type { Registration } from '../registry/registration.js'
import { keysRead } from '../resolvers/dependencies.js'
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { cache, isCached } from './cache.js'
import { interrupt } from './stack.js'

type Host = Owned<Scope, 'guesses'>

export class Guess {
  state: 'building' | 'built' | 'failed' = 'building'
  /** The instance, or the error. */
  result: unknown = undefined
  fate: 'open' | 'claimed' | 'dropped' = 'open'
  /** What its key, and each that it reads itself or through a transient, meant when it began. */
  private readonly wiring = new Map<Key, unknown>()
  private readonly used = new Set<Guess>()
  private readonly hooks = new Set<Hook>()
  private readonly deferred: (() => void)[] = []

  /** It is part of `consumer`, if that is a guess too. */
  constructor(
    readonly registration: Registration,
    private readonly host: Host,
    consumer: Guess | undefined,
  ) {
    interrupt()
    this.wiring.set(registration.key, meaningOf(find(host, registration.key)))
    this.noteWiring(registration)
    consumer?.used.add(this)
    if (registration.lifetime === 'TRANSIENT') return
    host.guesses ??= new Map()
    host.guesses.set(registration, this)
  }

  /** The guess for a cached registration, unless it is out of date. */
  static of(host: Scope, registration: Registration): Guess | undefined {
    const guess = host.guesses?.get(registration)
    return guess?.holds() ? guess : undefined
  }

  /** Its wiring has changed, so what is out of date need hold no connection any longer. */
  static review(host: Scope): void {
    for (const guess of host.guesses?.values() ?? []) guess.holds()
  }

  static forgetAll(host: Host): void {
    if (host.guesses === undefined) return
    for (const guess of host.guesses.values()) guess.fate = 'dropped'
    host.guesses = undefined
  }

  /** Whether it is what a build would give now. If not, it is dropped. */
  holds(): boolean {
    if (this.fate !== 'open') return this.fate === 'claimed'
    for (const [key, meant] of this.wiring) {
      if (!Object.is(meaningOf(find(this.host, key)), meant)) this.drop()
    }
    for (const each of this.used) if (!each.holds()) this.drop()
    return this.fate === 'open'
  }

  /** Gives it to another guess or, with none, to somebody in earnest. */
  takeFor(reader: Guess | undefined): unknown {
    if (reader === undefined) this.claim()
    else if (reader !== this) reader.used.add(this)
    return this.result
  }

  /** `act` is what its build would have done at once, were it in earnest. */
  onClaim(act: () => void): void {
    this.deferred.push(act)
  }

  own(hook: Hook): void {
    this.hooks.add(hook)
  }

  /** Returns false if it has been claimed meanwhile, so that the result is the caller's to keep. */
  settle(state: 'built' | 'failed', result: unknown): boolean {
    this.state = state
    this.result = result
    if (this.fate === 'dropped') this.close()
    return this.fate !== 'claimed'
  }

  drop(): void {
    if (this.fate !== 'open') return
    this.end('dropped')
    if (this.state !== 'building') this.close()
  }

  private claim(): void {
    if (this.fate !== 'open') return
    const { host, registration } = this
    this.end('claimed')
    for (const each of this.used) each.claim()
    const keeps = this.state === 'built' && registration.lifetime !== 'TRANSIENT'
    if (keeps && !isCached(host, registration)) cache(host, registration, this.result)
    for (const act of this.deferred.splice(0)) act()
  }

  private end(fate: Guess['fate']): void {
    this.fate = fate
    const { guesses } = this.host
    if (guesses?.get(this.registration) === this) guesses.delete(this.registration)
  }

  /** At once, since its successor may need the same connection. */
  private close(): void {
    const { unit } = this.host
    discard(unit, this.hooks, false).catch((error) => unit.report(error))
  }

  private noteWiring(first: Registration): void {
    const readers = [first]
    for (const { definition, parts = [] } of readers) {
      readers.push(...parts)
      for (const key of keysRead(definition)) {
        if (this.wiring.has(key)) continue
        const found = find(this.host, key)
        this.wiring.set(key, meaningOf(found))
        if (found?.lifetime === 'TRANSIENT') readers.push(found)
      }
    }
  }
}

/** A scope's symbol keys have no lasting registration, so a value stands for itself. */
function meaningOf(registration: Registration | undefined): unknown {
  return registration?.isValue ? registration.value : registration
}

/** Whether a service that a plan might build is waiting as a guess. */
export function hasSyncGuess({ guesses }: Scope): boolean {
  if (guesses === undefined) return false
  for (const { definition } of guesses.keys()) if (definition.kind !== 'async') return true
  return false
}
