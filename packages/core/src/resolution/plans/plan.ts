// A plan builds a service, and what only that service needs, in one generated function. It keeps no
// build stack: it notes the step that it is at, from which the stack is spelled out if anyone asks,
// as a constructor does by throwing or by using the container. `fall-back.ts` takes over from there.
import { MAX_DEPTH } from '../../errors/wiring.js'
import { findLocal } from '../../registry/lookup.js'
import type { Registration } from '../../registry/registration.js'
import type { Scope } from '../../scope.js'
import type { Key } from '../../types/index.js'
import { abandon } from '../build.js'
import { hasSyncGuess } from '../guess.js'
import { lookUp, MISSING } from '../instances.js'
import { buildAt, currentBuild, depth, push, type Shorthand, useShorthand } from '../stack.js'

/** One service that a plan builds itself. */
export interface Build {
  readonly registration: Registration
  readonly consumer: Build | undefined
  /** Which of its consumer's reads it answers. */
  readonly position: number
  /** From the plan's own service down to this one. */
  readonly trail: readonly Registration[]
  readonly reads: Read[]
  /** The read that gives each argument. Undefined if it takes one object of them all. */
  readonly args: readonly number[] | undefined
}

export interface Read {
  readonly key: Key
  readonly optional: boolean
  /** The step that gives the value. */
  readonly from: number
}

/** Each step gives one value: that of its build's read at `position`, or after the last the instance. */
export interface Step {
  readonly build: Build
  readonly position: number
  readonly action:
    | { readonly kind: 'constant'; readonly value: unknown }
    | { readonly kind: 'supplied'; readonly key: Key; readonly keeper: Registration }
    | { readonly kind: 'call'; readonly callee: Plan }
    | { readonly kind: 'general'; readonly slot: number | undefined }
    | { readonly kind: 'make'; readonly slot: number | undefined }
}

export const NOT_BEGUN = -1

export class Plan implements Shorthand {
  /** The step whose code is running. The generated function writes it. */
  at = NOT_BEGUN
  run!: (scope: Scope) => unknown

  constructor(
    readonly registration: Registration,
    readonly steps: readonly Step[],
    /** It can't run for the root or a view. */
    readonly needsScope: boolean,
  ) {}

  /** Whether it can meet no closed scope, guess, cycle or limit of depth, for none of which it looks. */
  suits(scope: Scope): boolean {
    if (scope.buildsScoped !== true && (this.needsScope || scope.unit.isClosed)) return false
    if (scope.guess !== undefined || hasSyncGuess(scope)) return false
    const below = depth()
    const { height } = this.registration
    for (let at = 0; at < below; at++) {
      const outer = buildAt(at).height
      if (outer !== 0 && outer <= height) return false
    }
    return below + height <= MAX_DEPTH
  }

  start(scope: Scope): unknown {
    const base = depth()
    this.at = NOT_BEGUN
    useShorthand(this, scope.id)
    try {
      const value = this.run(scope)
      useShorthand(undefined, 0)
      return value
    } catch (error) {
      throw abandonDownTo(base, scope, error)
    }
  }

  /** The plan that its current step has called. */
  get callee(): Plan | undefined {
    const action = this.at === NOT_BEGUN ? undefined : (this.steps[this.at] as Step).action
    return action?.kind === 'call' ? action.callee : undefined
  }

  spellOut(scopeId: number): void {
    if (this.at === NOT_BEGUN) return
    for (const registration of (this.steps[this.at] as Step).build.trail)
      push(registration, scopeId)
    this.callee?.spellOut(scopeId)
  }

  /** Whether the scope has none of the instances that the steps after `at` are to make. */
  isUnbuiltAfter(at: number, scope: Scope): boolean {
    for (let next = at + 1; next < this.steps.length; next++) {
      const { action } = this.steps[next] as Step
      if (action.kind !== 'make' || action.slot === undefined) continue
      if (lookUp(scope, action.slot) !== MISSING) return false
    }
    return true
  }
}

function abandonDownTo(base: number, scope: Scope, error: unknown): unknown {
  let thrown = error
  while (depth() > base) thrown = abandon(currentBuild() as Registration, scope, thrown)
  return thrown
}

/** A value that this very scope was given: nearly always the last. */
export function ownValue(scope: Scope, key: Key): Registration | undefined {
  const last = scope.locals
  const local = last !== undefined && last.key === key ? last : findLocal(scope, key)
  return local !== undefined && local.isValue === true && local.owner === scope ? local : undefined
}
