// What is built for a hint alone, and all that is built for that, stays a guess until somebody reads
// it. A guess is in no cache and pins nothing, so it stands in the way of no registration: one that
// the wiring has overtaken is dropped. It is built on a view, by which its reads are told from others'.
import { discard } from '../lifecycle/discard.js'
import { type Hook, hasRun } from '../lifecycle/hooks.js'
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
  /** Unlike its fate, `restore()` doesn't take this back. */
  wasClaimed = false
  /** Its instance has one, or one of its transients has. */
  hasDisposer = false
  /** `restore()` or a failed `start()` has disposed its instance, or one of its transients. */
  isRewound = false
  /** Its instance comes from an async factory, or one of its transients does. */
  private isAwaited = false
  /** Once it has given way: what its disposer may still read, though others can't. */
  private closingWith: ReadonlySet<Guess> | undefined = undefined
  /** What its key, and each that it reads itself or through a transient, meant when it began. */
  private readonly wiring = new Map<Key, unknown>()
  private readonly used = new Set<Guess>()
  private readonly pins = new Map<Key, () => void>()
  /** Some code has had the instance, and may have worked with it or handed it on. */
  private isShown = false
  /** Its instance's, until that is shown. */
  private hook: Hook | undefined = undefined
  /** Of its instance and its transients, those that commit. */
  private readonly committing: Hook[] = []
  /** The failed guess that this one tries again, whose error its readers may still come for. */
  retries: Guess | undefined = undefined
  /** For a transient that isn't async itself: builds another from what was awaited for this one. */
  buildAnother: ((scope: Scope) => unknown) | undefined = undefined

  constructor(
    readonly registration: Registration,
    private readonly host: Host,
  ) {
    interrupt()
    host.guesses ??= new Map()
    this.noteKey(registration.key)
    this.noteWiring(registration)
  }

  /** The guess that reads through `scope` are for, unless they are in earnest. */
  static behind({ guess }: Scope): Guess | undefined {
    return guess === undefined || guess.fate === 'claimed' ? undefined : guess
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

  /** Those for which a factory is running, and may be at work with all that they use. */
  static inFactories(host: Scope): Guess[] {
    const guesses: Guess[] = []
    for (let build = host.builds; build !== undefined; build = build.next) {
      if (build.isCreating && build.scope.guess !== undefined) guesses.push(build.scope.guess)
    }
    return guesses
  }

  /** These, and all that they use. */
  static reachedFrom(guesses: readonly Guess[]): Set<Guess> {
    const reached = new Set(guesses)
    for (const { used } of reached) for (const each of used) reached.add(each)
    return reached
  }

  static builtIn({ guesses }: Scope): Guess[] {
    return [...(guesses?.values() ?? [])].filter(({ state }) => state === 'built')
  }

  /** Drops guesses whose hooks the caller will dispose, in order. */
  static dropTogether(guesses: ReadonlySet<Guess>): void {
    const reached = Guess.reachedFrom([...guesses])
    for (const guess of guesses) {
      guess.closingWith = reached
      guess.hook = undefined
      guess.drop()
    }
  }

  /** Leaves `host` with just the guesses in `earlier`, unread again. `lost` will be disposed. */
  static reset(host: Host, earlier?: readonly Guess[], lost: Iterable<Hook> = []): void {
    for (const { builder } of lost) if (builder.guess) builder.guess.isRewound = true
    if (host.guesses === undefined && earlier === undefined) return
    const kept = earlier?.filter(({ fate }) => fate !== 'dropped')
    for (const guess of host.guesses?.values() ?? []) guess.fate = 'dropped'
    host.guesses = undefined
    for (const guess of kept ?? []) guess.list().fate = 'open'
  }

  /** Lets the readers of its host find it. */
  list(): this {
    this.host.guesses ??= new Map()
    this.host.guesses.set(this.registration, this)
    return this
  }

  /** The view to build it on. `consumer` is the cached service that will keep what it reads. */
  view(consumer: Registration | undefined): Scope {
    const view: Owned<Scope, 'guess'> = this.host.viewFor(consumer)
    view.guess = this
    return view
  }

  /** Whether it is what a build would give now. If not, it is dropped. */
  holds(checked?: Set<Guess>): boolean {
    if (this.fate !== 'open' || checked?.has(this)) return this.fate !== 'dropped'
    const known = this.used.size === 0 ? checked : (checked ?? new Set<Guess>()).add(this)
    for (const [key, meant] of this.wiring) {
      if (!Object.is(meaningOf(find(this.host, key)), meant)) this.drop()
    }
    for (const each of this.used) if (!each.holds(known)) this.drop()
    return this.fate === 'open'
  }

  /** Gives it to another guess or, with none, to somebody in earnest. */
  takeFor(reader: Guess | undefined): unknown {
    const { hook } = this
    if (hook?.commit === 'none' && this.committing.includes(hook)) this.host.unit.makeOptional(hook)
    this.isShown = true
    this.hook = undefined
    if (reader === undefined) this.claim()
    else if (reader !== this) reader.used.add(this)
    return this.result
  }

  /** A built guess that is closing with this one. */
  findClosing(isWanted: (guess: Guess) => boolean): Guess | undefined {
    if (this.closingWith === undefined) return undefined
    return [...this.closingWith].find((guess) => guess.state === 'built' && isWanted(guess))
  }

  noteAwaited(): void {
    this.isAwaited = true
  }

  /** Whether a synchronous read could have it only thanks to a hint. */
  get restsOnAwait(): boolean {
    return [...Guess.reachedFrom([this])].some((each) => each.isAwaited && !each.wasClaimed)
  }

  /** It has read `key`, and once claimed will `pin` it. */
  noteRead(key: Key, pin?: () => void): void {
    if (!this.wiring.has(key)) this.noteKey(key)
    if (pin && !this.pins.has(key)) this.pins.set(key, pin)
  }

  /** An instance that nobody has had has nothing to commit. A transaction has to end, though. */
  own(hook: Hook): void {
    const mayWait = hook.commit === 'due' && !hook.registration.definition.wiring?.transaction
    if (hook.dispose !== undefined) this.hasDisposer = true
    if (hook.commit === 'due') this.committing.push(hook)
    if (hook.registration === this.registration && !this.isShown) {
      this.hook = hook
      if (mayWait) hook.commit = 'none'
    } else if (mayWait) this.host.unit.makeOptional(hook)
  }

  /** Whether it, or anything that it uses, has committed. What is written to that now would be lost. */
  get isSpent(): boolean {
    const reached = new Set<Guess>([this])
    for (const { fate, committing, used } of reached) {
      if (fate === 'claimed') continue
      if (committing.some(hasRun)) return true
      for (const each of used) reached.add(each)
    }
    return false
  }

  /** Returns false if it has been claimed meanwhile, so that the result is the caller's to keep. */
  settle(state: 'built' | 'failed', result: unknown): boolean {
    this.state = state
    this.result = result
    this.retries = undefined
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
    this.wasClaimed = true
    for (const each of this.used) each.claim()
    for (const hook of this.committing) if (hook.commit === 'optional') host.unit.makeDue(hook)
    const keeps = this.state === 'built' && registration.lifetime !== 'TRANSIENT'
    if (keeps && !isCached(host, registration)) cache(host, registration, this.result)
    for (const pin of this.pins.values()) pin()
  }

  private end(fate: Guess['fate']): void {
    this.fate = fate
    const { guesses } = this.host
    if (guesses?.get(this.registration) === this) guesses.delete(this.registration)
  }

  /** At once, since its successor may need the same connection. What is shown ends with its scope. */
  private close(): void {
    const { unit } = this.host
    if (this.hook) discard(unit, new Set([this.hook]), false).catch((error) => unit.report(error))
  }

  private noteKey(key: Key): Registration | undefined {
    const found = find(this.host, key)
    this.wiring.set(key, meaningOf(found))
    return found
  }

  private noteWiring(first: Registration): void {
    const readers = [first]
    for (const { definition, parts = [] } of readers) {
      readers.push(...parts)
      for (const key of keysRead(definition)) {
        const found = this.wiring.has(key) ? undefined : this.noteKey(key)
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
