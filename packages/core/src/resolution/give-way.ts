// An unread hint holds what it opened, and a program that never meant to open it may be waiting for
// that very connection. So until a container has relied on a hint, one that stays unread is closed:
// after a long while, or sooner if its provider has run dry.
import { discard } from '../lifecycle/discard.js'
import { type Hook, toArray } from '../lifecycle/hooks.js'
import { isUnread } from '../lifecycle/unread.js'
import { startTimer } from '../promises.js'
import type { Scope } from '../scope.js'
import { runByExit } from './by-exit.js'
import { Guess } from './guess.js'
import { reliesOnHints, Supply } from './supply.js'

/** Hints that a scope begins this close together are timed as one. Later ones must not put that off. */
const BATCH_MS = 1000
/** A unit that fails sooner has hardly been waiting for a pool. */
const SUSPECT_AFTER_MS = 1000

const holders = new WeakMap<Scope, Set<Holder>>()

/** Watches a hinted build, which its consumer waits for until `awaited` is done. */
export function mayGiveWay(
  guess: Guess,
  { host }: Scope,
  building: Promise<void>,
  awaited: Promise<void>,
): void {
  if (isSingleton(guess) || reliesOnHints(host)) return
  const supply = Supply.of(guess.registration)
  const holder = [...holdersIn(host)].find(({ isRecent }) => isRecent) ?? new Holder(host)
  holder.await(awaited)
  supply.watch(building, awaited)
  const hold = (): void => holder.hold(guess, supply)
  building.then(hold, hold)
  // One that is overdue may be stuck with half of what it needs.
  awaited.then(() => guess.state === 'building' && hold())
}

/** Or a timer would keep the closed scope alive. */
export function stopHolding(host: Scope): void {
  const all = holders.get(host)
  if (all !== undefined) for (const holder of all) holder.end()
}

function holdersIn(host: Scope): Set<Holder> {
  const all = holders.get(host) ?? new Set()
  holders.set(host, all)
  return all
}

/** One batch of a scope's hints. */
class Holder {
  private readonly held = new Map<Guess, Supply>()
  private readonly supplies = new Set<Supply>()
  private readonly begunAt = Date.now()
  private heldSince = 0
  /** The hints that its consumers are still waiting for. Until then they can read none. */
  private awaited = 0
  private cancelTimer: (() => void) | undefined = undefined

  constructor(private readonly host: Scope) {}

  get isRecent(): boolean {
    return Date.now() - this.begunAt < BATCH_MS
  }

  await(hint: Promise<void>): void {
    this.awaited++
    this.restart()
    hint.then(() => {
      this.awaited--
      this.restart()
    })
  }

  hold(guess: Guess, supply: Supply): void {
    if (this.host.unit.isClosing || ![...Guess.reachedFrom([guess])].some(isClosable)) return
    if (this.held.size === 0) this.heldSince = Date.now()
    this.held.set(guess, supply)
    this.supplies.add(supply)
    supply.holders.add(this)
    this.restart()
  }

  /** `dry` is the provider that others are waiting for, if that is the reason. */
  giveWay(dry?: Supply): void {
    const { host, held } = this
    const { unit } = host
    const hooks = reliesOnHints(host) || unit.isClosing ? [] : closableHooks(host, [...held.keys()])
    const closing = new Set(hooks.map(guessOf))
    for (const [guess, supply] of held) {
      if (!guess.wasClaimed && usesAny(guess, closing)) supply.noteScarce(supply === dry)
    }
    unit.enter(() => {
      Guess.dropTogether(closing)
      discard(unit, new Set(hooks), false).catch((error) => unit.report(error))
    })
  }

  end(): void {
    const { verdict, transactions } = this.host.unit
    // Its work may have given up waiting for the pool. Hints never skip a transaction, though.
    const isSuspect =
      verdict.failure && !transactions && Date.now() - this.heldSince >= SUSPECT_AFTER_MS
    for (const [guess, supply] of this.held) {
      if (isSuspect && !guess.wasClaimed) supply.noteScarce(false)
    }
    this.letGo()
  }

  private letGo(): void {
    for (const supply of this.supplies) supply.holders.delete(this)
    this.supplies.clear()
    this.held.clear()
    this.restart()
  }

  private restart(): void {
    this.cancelTimer?.()
    this.cancelTimer = undefined
    const isIdle = this.awaited === 0 && this.held.size === 0
    holdersIn(this.host)[isIdle ? 'delete' : 'add'](this)
    if (isIdle || this.awaited > 0) return
    const holdMs = Math.min(...Array.from(this.supplies, (supply) => supply.holdMs))
    const expire = (): void => {
      this.giveWay()
      this.letGo()
    }
    // A scope that nobody disposes must not keep the process alive. A job that is stuck must.
    if (this.host.unit.driver === undefined) this.cancelTimer = runByExit(holdMs, expire)
    else this.cancelTimer = clearTimeout.bind(undefined, startTimer(holdMs, expire))
  }
}

function guessOf({ builder }: Hook): Guess {
  return builder.guess as Guess
}

/** One never gives way: its factory may count on running once, and its disposer on shutdown. */
function isSingleton({ registration }: Guess): boolean {
  return registration.lifetime === 'SINGLETON'
}

function isClosable(guess: Guess): boolean {
  return guess.hasDisposer && !guess.wasClaimed && !isSingleton(guess)
}

function usesAny(guess: Guess, others: ReadonlySet<Guess>): boolean {
  return [...Guess.reachedFrom([guess])].some((each) => others.has(each))
}

/** Those of the unread guesses that `held` leads to and that have a disposer, and of their users. */
function closableHooks(host: Scope, held: readonly Guess[]): Hook[] {
  const hooks = toArray(host.unit.newestHook).filter(isUnread)
  // A transaction, or what commits with one, ends with its unit.
  const bound = hooks.filter(({ commit }) => commit !== 'none' && commit !== 'optional')
  const singletons = [...Guess.builtIn(host), ...hooks.map(guessOf)].filter(isSingleton)
  const inUse = Guess.reachedFrom([
    ...Guess.inFactories(host),
    ...singletons,
    ...bound.map(guessOf),
  ])
  const reached = Guess.reachedFrom(held)
  const closable = new Set(
    hooks.map(guessOf).filter((one) => isClosable(one) && reached.has(one) && !inUse.has(one)),
  )
  return hooks.filter((hook) => usesAny(guessOf(hook), closable))
}
