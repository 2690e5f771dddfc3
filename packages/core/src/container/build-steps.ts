// The steps of one build that may be spread over several ticks.
import { disposed } from '../errors/wiring.js'
import { dependenciesOf } from '../resolvers/dependencies.js'
import type { Callable } from '../resolvers/resolver.js'
import type { Key } from '../types/index.js'
import { eraOf } from './attempts.js'
import { disposeLate } from './dispose.js'
import { addHook } from './hooks.js'
import { adopt, intercepted, invoke, type Locals, runInjectors } from './invoke.js'
import { CLOSED, type Registration, type Scope } from './model.js'
import { construct } from './resolve.js'
import { isCached } from './slots.js'
import { beneath, notePath, pathOf, type Trail, traced } from './trace.js'

/** Undefined when there was nothing to wait for. It never carries a value, which may be a promise. */
export type Progress = Promise<void> | undefined

export class BuildSteps {
  private readonly era: number

  constructor(
    private readonly registration: Registration,
    private readonly scope: Scope,
    private readonly trail: Trail,
    private locals: Locals | undefined,
    private readonly deliver: (instance: unknown) => void,
  ) {
    this.era = eraOf(scope)
  }

  /** Takes the next step once `progress` is done, if the build is still wanted by then. */
  after(progress: Progress, step: () => Progress): Progress {
    if (progress) return progress.then(() => this.after(undefined, step))
    if (this.isUnwanted()) throw disposed(this.path())
    return beneath(this.trail, this.scope, step)
  }

  /** Runs `.inject`, and returns the dependencies that it didn't supply. */
  inject(): Key[] {
    const { registration, scope } = this
    const locals = this.locals as Locals
    traced(registration, scope, () => runInjectors(registration, scope, locals))
    return [...dependenciesOf(registration.definition).keys.keys()].filter(
      (key) => !locals.has(key),
    )
  }

  create(): Progress {
    const { registration, scope, deliver } = this
    // A synchronous resolve may have built it during the wait.
    if (registration.lifetime !== 'TRANSIENT' && isCached(scope.host, registration)) {
      return void deliver(undefined)
    }
    if (registration.definition.kind !== 'async') {
      return void deliver(construct(registration, scope, this.locals))
    }
    const call = (): unknown => this.call()
    const fail = (error: unknown): never => {
      throw notePath(error, this.path())
    }
    if (!scope.registry.intercepted) {
      const result = Promise.resolve(traced(registration, scope, call))
      return result.then((value) => deliver(this.land(value)), fail)
    }
    const next = (): Promise<unknown> =>
      Promise.resolve(this.inTrace(call)).then((value) => this.land(value))
    const result = traced(registration, scope, intercepted(registration.key, scope, next))
    return Promise.resolve(result).then(
      (value) => this.after(undefined, () => void deliver(value)),
      fail,
    )
  }

  private call(): unknown {
    const { registration, scope } = this
    const { wiring, target } = registration.definition
    if (!wiring && !this.locals?.size) return (target as Callable)(scope.cradle)
    this.locals ??= new Map()
    return invoke(registration, scope, this.locals)
  }

  private land(value: unknown): unknown {
    const { registration, scope } = this
    const { definition } = registration
    if (this.isUnwanted()) {
      disposeLate(scope.host, definition, value)
      throw disposed(this.path())
    }
    if (definition.wiring) return this.inTrace(() => adopt(registration, scope, this.locals, value))
    addHook(scope.host, value, definition.dispose, definition.commit)
    return value
  }

  /** An interceptor may call `next` at once, inside the trace, or later. */
  private inTrace(run: () => unknown): unknown {
    const { registration, scope } = this
    if (registration.buildingIn === scope.id) return run()
    return beneath(this.trail, scope, () => traced(registration, scope, run))
  }

  private isUnwanted(): boolean {
    return this.scope.host.phase === CLOSED || eraOf(this.scope) !== this.era
  }

  private path(): Key[] {
    return pathOf([...this.trail, this.registration])
  }
}
