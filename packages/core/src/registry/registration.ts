import type { Plan } from '../resolution/plans/plan.js'
import type { Waits } from '../resolution/waits.js'
import { asValue } from '../resolvers/factories.js'
import type { Lifetime } from '../resolvers/lifetime.js'
import type { Definition } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'

/** Stands in for `asValue(v)`, so that supplying a value makes one object rather than two. */
export const PLAIN_VALUE = asValue(undefined)

/** A definition under a key in one container. As on `Scope`, each field has one writer. */
export class Registration {
  readonly lifetime: Lifetime
  readonly isValue: boolean
  /** A copy of the map that a scope got this value in, if its symbol keys have not been looked for. */
  declare readonly unscanned?: Readonly<Record<symbol, unknown>> | undefined

  /** registry/install.ts: some scope has registered this key, so reads look at the scopes first. */
  readonly shadowed: boolean = false
  /** registry/install.ts: the root's registration that this one hides, or the input that it supplies. */
  readonly hides: Registration | undefined = undefined
  /** registry/install.ts: the next registration of the same scope. */
  readonly next: Registration | undefined = undefined
  /** resolution/cache.ts: `value` holds a singleton's instance. */
  readonly built: boolean = false
  /** resolution/cache.ts: where scopes keep it. Negative until its first use. */
  readonly slot: number = -1
  /** resolution/stack.ts: the id of the scope that is building this right now, or 0. */
  readonly buildingIn: number = 0
  /** resolution/adopt.ts: false once an instance has shown that it has nothing to commit or dispose. */
  readonly hooked: boolean = true
  /** resolution/plans/warm-up.ts */
  readonly plan: Plan | undefined = undefined
  readonly uses: number = 0
  /** The outermost build of every use so far or, if they differ, itself. */
  readonly builtFor: Registration | undefined = undefined
  /** Above 0 if some plan builds it, and then above that of the dependencies which the plan builds. */
  readonly height: number = 0
  /** resolution/waits.ts */
  readonly waits: Waits | undefined = undefined

  constructor(
    readonly key: Key,
    readonly owner: Scope,
    readonly definition: Definition,
    readonly value: unknown,
    /** A list's items, or what a decorator wraps. */
    readonly parts?: readonly Registration[],
  ) {
    this.lifetime = definition.lifetime
    this.isValue = definition.kind === 'value'
  }
}

/** A value on a scope, which every request makes. It inherits the fields that it will never change. */
class Supplied {
  readonly hides: Registration | undefined = undefined
  readonly next: Registration | undefined = undefined

  constructor(
    readonly key: Key,
    readonly owner: Scope,
    readonly value: unknown,
    readonly unscanned: Registration['unscanned'],
  ) {}
}
Object.setPrototypeOf(Supplied.prototype, new Registration('', undefined as never, PLAIN_VALUE, 0))

export function suppliedValue(
  key: Key,
  owner: Scope,
  value: unknown,
  unscanned?: Registration['unscanned'],
): Registration {
  if (owner.parent === undefined) return new Registration(key, owner, PLAIN_VALUE, value)
  return new Supplied(key, owner, value, unscanned) as Registration
}

export function registrationOf(key: Key, owner: Scope, definition: Definition): Registration {
  const value = definition.kind === 'value' ? definition.target : undefined
  return new Registration(key, owner, definition, value)
}

/** Whether it is an input, or what was supplied for one. */
export function standsForInput({ definition, hides }: Registration): boolean {
  return definition.kind === 'input' || hides?.definition.kind === 'input'
}
