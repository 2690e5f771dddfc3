// One build that may be spread over several ticks. Askers that overlap share a cached one's.
import { disposed } from '../errors/wiring.js'
import { discardLate } from '../lifecycle/discard.js'
import { ancestorsOf } from '../lifecycle/family.js'
import { type Hook, hookOf } from '../lifecycle/hooks.js'
import type { Pending } from '../lifecycle/pending.js'
import { Transaction } from '../lifecycle/transaction.js'
import type { Unit } from '../lifecycle/unit.js'
import type { Registration } from '../registry/registration.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Callable, Wiring } from '../resolvers/resolver.js'
import type { Owned, Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { adopt, discardTransients, initAndAdopt } from './adopt.js'
import { building, type Step } from './build.js'
import { cache, isCached } from './cache.js'
import { explainMiss } from './guards.js'
import { Guess } from './guess.js'
import { intercepted, invoke, type Locals, runInjectors } from './invoke.js'
import { unpin } from './pins.js'
import { build } from './resolve.js'
import { beneath, notePath, pathOf, type Trail } from './stack.js'

/** Undefined when there was nothing to wait for. It never carries a value, which may be a promise. */
export type Progress = Promise<void> | undefined

type Host = Owned<Scope, 'builds'>

export class AsyncBuild {
  promise: Progress = undefined
  next: AsyncBuild | undefined
  /** The cached builds that it has waited for. */
  awaits: AsyncBuild[] | undefined = undefined
  /** Values for this consumer alone. */
  locals: Locals | undefined = undefined
  /** It has all that it waited for, and the app's code is at work. */
  isCreating = false
  private wanted = true
  private isOnStack = false
  private pending: Pending | undefined
  /** For a tenant's singleton: the root, which may give up waiting for it. */
  private readonly root: Unit | undefined
  /** The newest hook that it may depend on. */
  private newestUsed: Hook | undefined = undefined

  constructor(
    readonly registration: Registration,
    /** For a cached registration, a view. */
    readonly scope: Scope,
    private readonly asker: Scope,
    private readonly trail: Trail,
    /** Takes a transient. The others go to their cache. */
    private readonly deliver: ((instance: unknown) => void) | undefined,
  ) {
    const host: Host = scope.host
    this.next = host.builds
    host.builds = this
    this.pending = host.unit.track('build')
    const root = registration.lifetime === 'SINGLETON' ? ancestorsOf(host.unit).at(-1) : undefined
    this.root = root?.isClosed ? undefined : root
  }

  static find(host: Scope, registration: Registration): AsyncBuild | undefined {
    let found = host.builds
    while (found !== undefined && (found.registration !== registration || found.isDropped)) {
      found = found.next
    }
    return found
  }

  private get isDropped(): boolean {
    return this.scope.guess?.fate === 'dropped'
  }

  private get ownGuess(): Guess | undefined {
    const { guess } = this.scope
    return guess?.registration === this.registration ? guess : undefined
  }

  /** What these builds come up with will be disposed at once. */
  static cancelAll(host: Host): void {
    for (let each = host.builds; each !== undefined; each = each.next) each.wanted = false
    host.builds = undefined
  }

  /** Takes the next step once `progress` is done, if the build is still wanted by then. */
  after(progress: Progress, step: () => Progress): Progress {
    if (progress !== undefined) {
      return progress.then(
        () => this.after(undefined, step),
        (error) => this.fail(error),
      )
    }
    try {
      if (!this.isWanted) throw disposed(this.path())
      return beneath(this.trail, this.scope, step)
    } catch (error) {
      return this.fail(error)
    }
  }

  /** Runs `.inject`, and returns the dependencies that it didn't supply. */
  inject(): Key[] {
    const { registration, scope } = this
    const locals = this.locals as Locals
    building(registration, scope, runInjectors, locals)
    const { keys } = dependenciesOf(registration.definition)
    return [...keys.keys()].filter((key) => !locals.has(key))
  }

  create(): Progress {
    const { registration, scope } = this
    // A synchronous resolve may have built it during the wait.
    if (this.deliver === undefined && this.isOvertaken()) return this.end()
    // What was awaited for it may have given way.
    if (scope.guess?.state === 'building' && !scope.guess.holds()) throw disposed(this.path())
    this.isCreating = true
    if (registration.definition.kind !== 'async') {
      const { ownGuess, locals } = this
      if (ownGuess && this.deliver)
        ownGuess.buildAnother = (on) => build(registration, on, new Map(locals))
      return this.succeed(build(registration, scope, locals))
    }
    scope.guess?.noteAwaited()
    const failed = (error: unknown): never => this.fail(notePath(error, this.path()))
    if (!scope.registry.intercepted) return this.call().then(this.finish.bind(this), failed)
    let given: unknown
    const next = (): Promise<unknown> =>
      this.call().then((made) => {
        given = this.land(made)
        return given
      })
    const result = this.onStack(intercepted(registration.key, scope, next))
    return Promise.resolve(result).then((value) => {
      Transaction.openAs(given)?.answerTo(value)
      return this.after(undefined, () => this.succeed(value))
    }, failed)
  }

  private isOvertaken(): boolean {
    const { registration, scope, ownGuess } = this
    const other = scope.host.guesses && Guess.of(scope.host, registration)
    if (other?.state === 'built') other.takeFor(Guess.behind(scope))
    else if (isCached(scope.host, registration)) ownGuess?.takeFor(undefined)
    else return false
    return true
  }

  private call(): Promise<unknown> {
    const { registration, scope } = this
    const { wiring } = registration.definition
    if (wiring && !isBareTransaction(wiring)) this.locals ??= new Map()
    const made = this.onStack(callFactory)
    this.newestUsed = scope.unit.newestHook
    return wiring?.transaction?.(made, scope, registration.key) ?? Promise.resolve(made)
  }

  private finish(made: unknown): undefined {
    try {
      return this.succeed(this.land(made))
    } catch (error) {
      return this.fail(error)
    }
  }

  /** Gives what the factory made to its unit, and returns the value that consumers get. */
  private land(made: unknown): unknown {
    const { registration, scope } = this
    const { definition } = registration
    if (!this.isWanted) {
      const hook = hookOf(registration, scope, made, definition.dispose, !!definition.commit)
      // One that keeps its cradle may have used anything since.
      const { opaque, hints } = dependenciesOf(definition)
      discardLate(
        scope.unit,
        hook,
        opaque || hints.size > 0 ? scope.unit.newestHook : this.newestUsed,
      )
      throw disposed(this.path())
    }
    if (definition.wiring?.inits)
      this.onStack(() => initAndAdopt(registration, scope, this.locals, made))
    else adopt(registration, scope, made)
    return definition.wiring?.transaction ? (made as Transaction).value : made
  }

  /** An interceptor may call `next` at once, while this is on the stack, or later. */
  private onStack(step: Step<Locals | undefined>): unknown {
    const { registration, scope, locals } = this
    if (this.isOnStack) return step(registration, scope, locals)
    this.isOnStack = true
    try {
      return beneath(this.trail, scope, () => building(registration, scope, step, locals))
    } finally {
      this.isOnStack = false
    }
  }

  private succeed(instance: unknown): undefined {
    const { registration, scope } = this
    const isGuess = this.ownGuess?.settle('built', instance)
    if (this.deliver !== undefined) this.deliver(instance)
    else if (!isGuess && !isCached(scope.host, registration)) {
      cache(scope.host, registration, instance)
    }
    return this.end()
  }

  fail(error: unknown): never {
    const { registration, scope } = this
    if (this.pending === undefined) throw error
    // If `restore()` has dropped this build, the pins are a later one's.
    if (this.wanted && this.deliver === undefined && !Guess.behind(scope))
      unpin(registration, scope.host)
    this.ownGuess?.settle('failed', error)
    const singleton = registration.lifetime === 'SINGLETON'
    this.unlist()
    // Whatever cancelled it sees to its transients, after it has been disposed itself.
    if (singleton && this.wanted) discardTransients(scope)
    this.end()
    throw singleton ? explainMiss(error, registration, this.asker) : error
  }

  private end(): undefined {
    const { pending } = this
    this.pending = this.awaits = undefined
    this.unlist()
    pending?.remove('build')
  }

  private unlist(): void {
    const host: Host = this.scope.host
    if (host.builds === this) host.builds = this.next
    for (let each = host.builds; each !== undefined; each = each.next) {
      if (each.next === this) each.next = this.next
    }
  }

  private get isWanted(): boolean {
    return this.wanted && !this.scope.unit.isClosed && this.root?.isClosed !== true
  }

  private path(): Key[] {
    return pathOf([...this.trail, this.registration])
  }
}

/** Its factory just takes the cradle, like one with no wiring. */
function isBareTransaction({ transaction, needs, optional, args, params }: Wiring): boolean {
  return transaction !== undefined && !needs && !optional && !args && !params
}

function callFactory(
  registration: Registration,
  scope: Scope,
  locals: Locals | undefined,
): unknown {
  if (locals !== undefined) return invoke(registration, scope, locals)
  return (registration.definition.target as Callable)(scope.cradle)
}
