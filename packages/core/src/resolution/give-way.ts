// An unread hint holds what it opened, and a program that never meant to open it may be waiting for
// that very connection. So until a container has relied on a hint, one that stays unread is closed:
// after a long while, or sooner if its provider has run dry.
import { quote } from '../errors/wiring.js'
import { discard } from '../lifecycle/discard.js'
import { type Hook, toArray } from '../lifecycle/hooks.js'
import { isUnread, PATIENCE_MS } from '../lifecycle/unread.js'
import { startTimer, type Timer } from '../promises.js'
import type { Registration } from '../registry/registration.js'
import type { Registry } from '../registry/registry.js'
import type { Scope } from '../scope.js'
import { Guess } from './guess.js'

/** Under the 5 s after which many pools give up. */
const DRY_AFTER_MS = 4000
/** For a provider that may have held up other work before. */
const SHORT_HOLD_MS = 1000

const reliesOnHints = new WeakSet<Registry>()
const supplies = new WeakMap<Registration, Supply>()
const holders = new WeakMap<Scope, Holder>()

/** Whether hints are to leave it alone. */
export function isScarce(provider: Registration): boolean {
  return supplies.get(provider)?.holdMs === 0 && !reliesOnHints.has(provider.owner.registry)
}

/** The app has read something that, but for a hint, would not have been ready. */
export function noteReliance({ registry }: Scope): void {
  reliesOnHints.add(registry)
}

/** The app has read something that wasn't ready, perhaps because it had given way. */
export function noteShortfall(provider: Registration): void {
  if (supplies.get(provider)?.hasGivenWay) noteReliance(provider.owner)
}

/** Watches a hinted build, which its consumer waits for until `awaited` is done. */
export function mayGiveWay(
  guess: Guess,
  { host, consumer, registry }: Scope,
  building: Promise<void>,
  awaited: Promise<void>,
): void {
  const provider = guess.registration
  const isLasting = provider.lifetime === 'SINGLETON' || consumer?.lifetime === 'SINGLETON'
  if (isLasting || host.parent === undefined || reliesOnHints.has(registry)) return
  const supply = supplies.get(provider) ?? new Supply(provider)
  const holder = holders.get(host) ?? new Holder(host)
  supplies.set(provider, supply)
  holders.set(host, holder)
  holder.await(awaited)
  supply.watch(building, awaited, () => holder.hold(guess, supply))
}

/** Or a timer would keep the closed scope alive. */
export function stopHolding(host: Scope): void {
  holders.get(host)?.end()
}

/** How a provider's hinted builds are faring, in all scopes. */
class Supply {
  hasGivenWay = false
  /** 0 once it has run dry. */
  holdMs = PATIENCE_MS
  readonly holders = new Set<Holder>()
  private landedAt = 0
  private quickestMs = Number.POSITIVE_INFINITY

  constructor(private readonly provider: Registration) {}

  watch(building: Promise<void>, awaited: Promise<void>, onSettled: () => void): void {
    const since = Date.now()
    let timer: Timer
    const check = (): void => {
      // A provider that is always slow hasn't run dry.
      const left = Math.max(since, this.landedAt) + this.quickestMs + DRY_AFTER_MS - Date.now()
      if (left <= 0) for (const holder of [...this.holders]) holder.giveWay(this)
      timer = startTimer(left > 0 ? Math.min(left, DRY_AFTER_MS) : DRY_AFTER_MS, check)
    }
    timer = startTimer(DRY_AFTER_MS, check)
    awaited.then(() => clearTimeout(timer))
    building.then(() => {
      this.landedAt = Date.now()
      this.quickestMs = Math.min(this.quickestMs, this.landedAt - since)
      onSettled()
    }, onSettled)
  }

  suspect(): void {
    this.holdMs = Math.min(this.holdMs, SHORT_HOLD_MS)
  }

  noteGivenWay(isDry: boolean): void {
    if (isDry) this.holdMs = 0
    else this.suspect()
    if (this.hasGivenWay) return
    this.hasGivenWay = true
    const key = quote(this.provider.key)
    globalThis.process?.emitWarning?.(
      `${key} was opened for a consumer that didn't read it, and has been closed in case other work is waiting for it. Give that consumer .needs(${key}) to have it always, or a bare .needs() to have no hints.`,
      { type: 'ScopewireWarning', code: 'UNREAD_HINT' },
    )
  }
}

/** A scope that has had hints. */
class Holder {
  private readonly held = new Map<Guess, Supply>()
  private since = 0
  /** The hints that its consumers are still waiting for. Until then they can read none. */
  private awaited = 0
  private timer: Timer | undefined = undefined

  constructor(private readonly host: Scope) {}

  await(hint: Promise<void>): void {
    this.awaited++
    this.restart()
    hint.then(() => {
      this.awaited--
      this.restart()
    })
  }

  hold(guess: Guess, supply: Supply): void {
    if (!this.host.unit.isOpen || !usesAny(guess, withDisposers(unreadHooks(this.host)))) return
    if (this.held.size === 0) this.since = Date.now()
    this.held.set(guess, supply)
    supply.holders.add(this)
    this.restart()
  }

  /** `dry` is the provider that others are waiting for, if that is the reason. */
  giveWay(dry?: Supply): void {
    const { unit, registry } = this.host
    const hooks = reliesOnHints.has(registry) || unit.isClosing ? [] : closableHooks(this.host)
    const closing = new Set(hooks.map(guessOf))
    for (const [guess, supply] of this.held) {
      if (!guess.wasClaimed && usesAny(guess, closing)) supply.noteGivenWay(supply === dry)
    }
    unit.enter(() => {
      discard(unit, new Set(hooks), false).catch((error) => unit.report(error))
      for (const guess of closing) guess.drop()
    })
  }

  end(): void {
    clearTimeout(this.timer)
    // Its work may have given up waiting for the pool.
    const isSuspect = this.host.unit.verdict.failure && Date.now() - this.since >= SHORT_HOLD_MS
    for (const [guess, supply] of this.held) {
      if (isSuspect && !guess.wasClaimed) supply.suspect()
    }
    this.letGo()
  }

  private letGo(): void {
    for (const supply of this.held.values()) supply.holders.delete(this)
    this.held.clear()
  }

  private restart(): void {
    clearTimeout(this.timer)
    if (this.awaited > 0 || this.held.size === 0) return
    const holdMs = Math.min(...Array.from(this.held.values(), (supply) => supply.holdMs))
    this.timer = startTimer(holdMs, () => {
      this.giveWay()
      this.letGo()
    })
    // A scope that nobody disposes must not keep the process alive. A job that is stuck must.
    if (this.host.unit.driver === undefined) this.timer.unref?.()
  }
}

function guessOf({ builder }: Hook): Guess {
  return builder.guess as Guess
}

function withDisposers(hooks: readonly Hook[]): Set<Guess> {
  return new Set(hooks.filter(({ dispose }) => dispose).map(guessOf))
}

function usesAny(guess: Guess, others: ReadonlySet<Guess>): boolean {
  return [...Guess.reachedFrom([guess])].some((each) => others.has(each))
}

function unreadHooks({ unit }: Scope): Hook[] {
  const isPassing = ({ builder }: Hook): boolean => builder.consumer?.lifetime !== 'SINGLETON'
  return toArray(unit.newestHook).filter((hook) => isUnread(hook) && isPassing(hook))
}

/** Those of the unread guesses that have a disposer, or use one that has. */
function closableHooks(host: Scope): Hook[] {
  const hooks = unreadHooks(host)
  // A transaction, or what commits with one, ends with its unit.
  const bound = hooks.filter(({ commit }) => commit !== 'none' && commit !== 'optional')
  const inUse = Guess.reachedFrom([...Guess.underWayIn(host), ...bound.map(guessOf)])
  const closable = withDisposers(hooks)
  for (const guess of inUse) closable.delete(guess)
  return hooks.filter((hook) => usesAny(guessOf(hook), closable))
}
