// How the hinted builds of each provider are faring, in all scopes, and whether the app relies on them.
import { quote } from '../errors/wiring.js'
import { PATIENCE_MS } from '../lifecycle/unread.js'
import { startTimer, type Timer } from '../promises.js'
import type { Registration } from '../registry/registration.js'
import type { Registry } from '../registry/registry.js'
import type { Scope } from '../scope.js'

/** Under the 5 s after which many pools give up. */
const DRY_AFTER_MS = 4000
/** For a provider that may have held up other work before. */
export const SHORT_HOLD_MS = 1000

const reliant = new WeakSet<Registry>()
const supplies = new WeakMap<Registration, Supply>()

export function reliesOnHints({ registry }: Scope): boolean {
  return reliant.has(registry)
}

/** The app has read something that, but for a hint, would not have been ready. */
export function noteReliance({ registry }: Scope): void {
  reliant.add(registry)
}

/** The app has read something that wasn't ready, perhaps because it had given way. */
export function noteShortfall(provider: Registration): void {
  if (supplies.get(provider)?.hasGivenWay) noteReliance(provider.owner)
}

export function wasHinted(provider: Registration): boolean {
  return supplies.has(provider)
}

/** Whether hints are to leave it alone. */
export function isScarce(provider: Registration): boolean {
  return supplies.get(provider)?.holdMs === 0 && !reliesOnHints(provider.owner)
}

export class Supply {
  hasGivenWay = false
  /** 0 once it has run dry. */
  holdMs = PATIENCE_MS
  /** Those that hold one of its instances unread. */
  readonly holders = new Set<{ giveWay(dry: Supply): void }>()
  private landedAt = 0
  private quickestMs = Number.POSITIVE_INFINITY

  private constructor(private readonly provider: Registration) {
    supplies.set(provider, this)
  }

  static of(provider: Registration): Supply {
    return supplies.get(provider) ?? new Supply(provider)
  }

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
