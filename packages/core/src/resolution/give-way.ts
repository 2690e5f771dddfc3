// An unread hint holds what it opened, and a program that never meant to open it may be waiting for
// that very connection. So until a container has relied on a hint, one that stays unread gives way
// for a moment. If that was what the work waited for, hints leave its provider alone.
import { quote } from '../errors/wiring.js'
import { discard } from '../lifecycle/discard.js'
import { type Hook, toArray } from '../lifecycle/hooks.js'
import { isUnread } from '../lifecycle/unread.js'
import { startTimer, type Timer } from '../promises.js'
import type { Registration } from '../registry/registration.js'
import type { Registry } from '../registry/registry.js'
import type { Scope } from '../scope.js'
import { Guess } from './guess.js'

/** Long, since a first read that falls in the pause fails. It doubles each time in one scope. */
const HOLD_MS = 8000
const PAUSE_MS = 1000

const reliesOnHints = new WeakSet<Registry>()
const hasGivenWay = new WeakSet<Registry>()
const scarce = new WeakSet<Registration>()
/** The hinted builds that are under way, by provider and oldest first. */
const underWay = new WeakMap<Registration, Set<{ readonly since: number }>>()
const holders = new WeakMap<Scope, Holder>()

export function isScarce(provider: Registration): boolean {
  return scarce.has(provider) && !reliesOnHints.has(provider.owner.registry)
}

/** The app has read something that, but for a hint, would not have been ready. */
export function noteReliance({ registry }: Scope): void {
  reliesOnHints.add(registry)
}

/** The app has read something that wasn't ready, perhaps because it had given way. */
export function noteShortfall(scope: Scope): void {
  if (hasGivenWay.has(scope.registry)) noteReliance(scope)
}

/** Watches a hinted build. `reopen` begins another like it. */
export function mayGiveWay(
  provider: Registration,
  { host, consumer, registry }: Scope,
  building: Promise<void>,
  reopen: () => unknown,
): void {
  const isLasting = provider.lifetime === 'SINGLETON' || consumer?.lifetime === 'SINGLETON'
  if (isLasting || host.parent === undefined || reliesOnHints.has(registry)) return
  const build = { since: Date.now() }
  const builds = underWay.get(provider) ?? new Set()
  underWay.set(provider, builds.add(build))
  const settled = (): void => {
    builds.delete(build)
    if (!host.unit.isOpen || !unreadHooks(host).some(({ dispose }) => dispose)) return
    const holder = holders.get(host) ?? new Holder(host)
    holders.set(host, holder)
    holder.add(provider, reopen)
  }
  building.then(settled, settled)
}

/** Or a timer would keep the closed scope alive. */
export function stopHolding(host: Scope): void {
  holders.get(host)?.stop()
}

class Holder {
  private held: { readonly provider: Registration; readonly reopen: () => unknown }[] = []
  private holdMs = HOLD_MS
  private timer: Timer | undefined = undefined

  constructor(private readonly host: Scope) {}

  add(provider: Registration, reopen: () => unknown): void {
    this.held.push({ provider, reopen })
    this.after(isScarce(provider) ? 0 : this.holdMs, () => this.giveWay())
  }

  stop(): void {
    clearTimeout(this.timer)
  }

  private after(ms: number, step: () => void): void {
    this.stop()
    this.timer = inBackground(this.host, ms, step)
  }

  private giveWay(): void {
    const { host, held } = this
    const { unit, registry } = host
    const hooks = unreadHooks(host)
    if (reliesOnHints.has(registry) || hooks.length === 0 || hooks.some(isBinding)) return
    if (Guess.areInUse(host)) {
      this.after(PAUSE_MS, () => this.giveWay())
      return
    }
    hasGivenWay.add(registry)
    this.held = []
    this.holdMs *= 2
    discard(unit, new Set(hooks), false).catch((error) => unit.report(error))
    for (const { builder } of hooks) builder.guess?.drop()

    for (const { provider } of held) if (keepsOthersWaiting(provider)) leaveAlone(provider)
    inBackground(host, PAUSE_MS, () => {
      for (const { provider, reopen } of held) {
        if (unit.isOpen) reopen()
        else leaveAlone(provider)
      }
    })
  }
}

function inBackground({ unit }: Scope, ms: number, step: () => void): Timer {
  const timer = startTimer(ms, () => unit.enter(step))
  timer.unref?.()
  return timer
}

function unreadHooks({ unit }: Scope): Hook[] {
  const isPassing = ({ builder }: Hook): boolean => builder.consumer?.lifetime !== 'SINGLETON'
  return toArray(unit.newestHook).filter((hook) => isUnread(hook) && isPassing(hook))
}

/** A transaction, or what commits with one. */
function isBinding({ commit }: Hook): boolean {
  return commit !== 'none' && commit !== 'optional'
}

function keepsOthersWaiting(provider: Registration): boolean {
  const [oldest] = underWay.get(provider) ?? []
  return oldest !== undefined && Date.now() - oldest.since >= HOLD_MS / 2
}

function leaveAlone(provider: Registration): void {
  if (scarce.has(provider) || reliesOnHints.has(provider.owner.registry)) return
  scarce.add(provider)
  const key = quote(provider.key)
  globalThis.process?.emitWarning?.(
    `${key} was opened for a consumer that never read it, and seems to have held up other work, so hints no longer open it. Give that consumer .needs(${key}) to have it always, or a bare .needs() to have no hints.`,
    { type: 'ScopewireWarning', code: 'UNREAD_HINT' },
  )
}
