import { expectFunction, invalid } from '../errors/arguments.js'
import type { Scope } from '../scope.js'
import type { Key, Outcome } from '../types/index.js'
import { expectKey } from './keys.js'
import type { Lifetime } from './lifetime.js'

export type Kind =
  | 'value'
  | 'function'
  | 'class'
  | 'async'
  | 'input'
  | 'signal'
  | 'alias'
  | 'custom'
  | 'list'
  | 'decorator'

export type Callable = (...args: unknown[]) => unknown
export type Constructor = new (...args: unknown[]) => unknown
export type Disposer = (value: unknown, outcome: Outcome) => unknown
export type Committer = (value: unknown) => unknown
export type Params = ReadonlyMap<string, { key: string } | { value: unknown }>

/** The rarer modifiers. A resolver with none of them is built on the fast path. */
export interface Wiring {
  readonly injectors?: readonly Callable[]
  readonly args?: readonly Key[]
  readonly inits?: readonly Callable[]
  readonly needs?: readonly Key[]
  readonly optional?: readonly Key[]
  readonly params?: Params
  /** Runs before each build, and may refuse it. */
  readonly check?: () => void
  /** The target is given the scope that builds it. */
  readonly takesScope?: boolean
  /** The target returns a runner, which this begins. */
  readonly transaction?: (runner: unknown, scope: Scope, key: Key) => Promise<unknown>
}

/** Marks a definition for other copies of this library. Its value changes with the fields' meaning. */
export const FORMAT: unique symbol = Symbol.for('scopewire.definition')

/** An immutable recipe for a value. It holds no instances, so containers may share it. */
export class Definition {
  /** A class or function that is simply called with the cradle. */
  readonly isPlain: boolean

  constructor(
    readonly kind: Kind,
    /** The value, factory, class, aliased key or custom resolver; for an input, `[default]`. */
    readonly target: unknown,
    readonly lifetime: Lifetime,
    readonly dispose?: Disposer,
    readonly commit?: Committer,
    readonly wiring?: Wiring,
    /** The resolver that a dialect made this from. */
    readonly origin?: object,
  ) {
    this.isPlain = wiring === undefined && (kind === 'class' || kind === 'function')
    if (commit && lifetime === 'SINGLETON') {
      throw invalid("A singleton can't have a committer: only scopes commit. Make it .scoped().")
    }
  }

  get [FORMAT](): number {
    return 1
  }

  resolve(container: { build(target: unknown): unknown }): unknown {
    return container.build(this)
  }

  singleton(): Definition {
    return withLifetime(buildable(this, 'singleton'), 'SINGLETON')
  }

  scoped(): Definition {
    return withLifetime(buildable(this, 'scoped'), 'SCOPED')
  }

  transient(): Definition {
    return withLifetime(buildable(this, 'transient'), 'TRANSIENT')
  }

  disposer(dispose: Disposer): Definition {
    if (this.kind !== 'value') buildable(this, 'disposer')
    return withHooks(this, expectFunction('.disposer()', dispose), this.commit)
  }

  committer(commit: Committer): Definition {
    const { kind, target } = buildable(this, 'committer')
    if (kind === 'function' && {}.toString.call(target) === '[object AsyncFunction]') {
      throw invalid('A committer on asFunction(async ...) would get a promise. Use asAsync().')
    }
    return withHooks(this, this.dispose, expectFunction('.committer()', commit))
  }

  inject(injector: Callable): Definition {
    return extend(this, 'inject', 'injectors', [expectFunction('.inject()', injector)])
  }

  init(init: Callable): Definition {
    return extend(this, 'init', 'inits', [expectFunction('.init()', init)])
  }

  needs(...keys: Key[]): Definition {
    return extend(this, 'needs', 'needs', keys.map(expectKey))
  }

  optional(...keys: Key[]): Definition {
    return extend(this, 'optional', 'optional', keys.map(expectKey))
  }

  args(...keys: Key[]): Definition {
    return withWiring(buildable(this, 'args'), { args: keys.map(expectKey) })
  }

  default(value: unknown): Definition {
    if (this.kind !== 'input') throw invalid('.default() is for asInput().')
    return new Definition('input', [value], 'SCOPED')
  }
}

const DEPENDENCY_MODIFIERS = ['needs', 'optional', 'args', 'inject', 'params']

function buildable(definition: Definition, modifier: string): Definition {
  const { kind, wiring } = definition
  if (wiring?.takesScope) throw invalid(`asAfterCommit() takes no .${modifier}().`)
  if (wiring?.transaction && !DEPENDENCY_MODIFIERS.includes(modifier)) {
    throw invalid(`asTransaction() takes no .${modifier}(): it is scoped, and ends with its scope.`)
  }
  if (kind === 'class' || kind === 'function' || kind === 'async') return definition
  throw invalid(`.${modifier}() is for asClass(), asFunction() and asAsync().`)
}

export function withLifetime(from: Definition, lifetime: Lifetime): Definition {
  const { kind, target, dispose, commit, wiring, origin } = from
  return new Definition(kind, target, lifetime, dispose, commit, wiring, origin)
}

function withHooks(from: Definition, dispose?: Disposer, commit?: Committer): Definition {
  return new Definition(from.kind, from.target, from.lifetime, dispose, commit, from.wiring)
}

function withWiring(from: Definition, changes: Wiring): Definition {
  const wiring = { ...from.wiring, ...changes }
  return new Definition(from.kind, from.target, from.lifetime, from.dispose, from.commit, wiring)
}

function extend(
  from: Definition,
  modifier: string,
  list: 'injectors' | 'inits' | 'needs' | 'optional',
  items: readonly unknown[],
): Definition {
  const earlier = buildable(from, modifier).wiring?.[list] ?? []
  return withWiring(from, { [list]: [...earlier, ...items] })
}

/** Renames or fixes dependencies. Unlike `.inject`, validation and async discovery see through it. */
export function withParams<R>(resolver: R, params: Params): R {
  if (!(resolver instanceof Definition)) throw invalid('A custom resolver takes no params.')
  return withWiring(buildable(resolver, 'params'), { params }) as R
}
