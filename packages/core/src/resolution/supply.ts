// How the hinted builds of a provider are faring, in all scopes. Hints skip one that has caused
// trouble, so that a program which never reads it runs as it would without them.
import { quote } from '../errors/wiring.js'
import { PATIENCE_MS } from '../lifecycle/unread.js'
import { ignore, startTimer, type Timer } from '../promises.js'
import type { Registration } from '../registry/registration.js'
import type { Registry } from '../registry/registry.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'

/** Under the 5 s after which many pools give up. */
const DRY_AFTER_MS = 4000

const reliant = new WeakSet<Registry>()
const supplies = new WeakMap<Registry, Map<Key | Registration, Supply>>()

/** Whether the app has read something that, but for a hint, would not have been ready. */
export function reliesOnHints({ registry }: Pick<Scope, 'registry'>): boolean {
  return reliant.has(registry)
}

export function noteReliance({ registry }: Pick<Scope, 'registry'>): void {
  reliant.add(registry)
}

/** A middleware may register a provider anew for each request, so a scope's goes by its key. */
function identityOf(provider: Registration): Key | Registration {
  return provider.owner.parent && provider.lifetime !== 'SINGLETON' ? provider.key : provider
}

export class Supply {
  /** Those that hold one of its instances unread. */
  readonly holders = new Set<{ giveWay(dry: Supply): void }>()
  /** An unread instance has, or may have, held up other work. */
  private isScarce = false
  private isDry = false
  /** A build has outlasted its hint's patience. */
  private isOverdue = false
  private landedAt = 0
  private quickestMs = Number.POSITIVE_INFINITY

  private constructor(
    private readonly key: Key,
    readonly registry: Registry,
  ) {}

  static find(provider: Registration): Supply | undefined {
    return supplies.get(provider.owner.registry)?.get(identityOf(provider))
  }

  static of(provider: Registration): Supply {
    const known = Supply.find(provider)
    if (known) return known
    const { registry } = provider.owner
    const supply = new Supply(provider.key, registry)
    supplies.set(registry, (supplies.get(registry) ?? new Map()).set(identityOf(provider), supply))
    return supply
  }

  get isSkipped(): boolean {
    return this.isOverdue || (this.isScarce && !reliesOnHints(this))
  }

  /** How long an instance may stay unread. */
  get holdMs(): number {
    return this.isDry ? 0 : PATIENCE_MS
  }

  /** The app has read it and it wasn't ready, so it is worth waiting for after all. */
  noteMissed(): void {
    this.isOverdue = false
    if (this.isScarce) noteReliance(this)
  }

  noteScarce(isDry: boolean): void {
    this.isDry ||= isDry
    if (this.isScarce || reliesOnHints(this)) return
    this.isScarce = true
    const key = quote(this.key)
    globalThis.process?.emitWarning?.(
      `${key} was opened for a consumer that didn't read it. It has been closed in case other work is waiting for it, and hints will skip it. Give that consumer .needs(${key}) to have it always, or a bare .needs() to have no hints.`,
      { type: 'ScopewireWarning', code: 'UNREAD_HINT' },
    )
  }

  /**
   * A provider may never settle, say as it waits for what its consumer will do, so a hint waits
   * only so long. Never rejects: a failure is for whoever reads the provider, if anyone does.
   */
  patiently({ definition }: Registration, building: Promise<void>): Promise<void> {
    // It has a time limit of its own.
    if (definition.wiring?.transaction) return building.catch(ignore)
    return new Promise((resolve) => {
      const timer = startTimer(PATIENCE_MS, () => {
        this.isOverdue = true
        resolve()
      })
      const settled = (): void => {
        clearTimeout(timer)
        this.isOverdue = false
        resolve()
      }
      building.then(settled, settled)
    })
  }

  /** Asks the holders to give way if `building` stalls before `awaited` is done. */
  watch(building: Promise<void>, awaited: Promise<void>): void {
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
    }, ignore)
  }
}
