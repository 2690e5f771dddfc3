import type { LifetimeName, Outcome, Unchecked } from './basics.js'
import type { AnyContainer } from './container.js'
import type { Key } from './keys.js'

/**
 * Says how to get a value. Any object with a `resolve` method is one. `Traits` is the compiler's
 * record of what the resolver needs: leave it to inference.
 */
export interface Resolver<
  out Value = unknown,
  out Life extends LifetimeName = LifetimeName,
  out Traits = unknown,
> {
  resolve(container: AnyContainer): Value
  readonly lifetime?: Life | undefined
  dispose?(value: Value, outcome: Outcome): unknown
  /** For the compiler only: absent at run time. */
  readonly '~types'?: { value: Value; lifetime: Life; traits: Traits }
}

/** What `asValue` returns. */
export interface ValueResolver<out Value = unknown> extends Resolver<Value, 'SINGLETON', never> {
  /** Closes the value when the container that it is registered on is disposed. */
  disposer(dispose: (value: Value, outcome: Outcome) => unknown): ValueResolver<Value>
}

/** What `asInput` returns. */
export interface InputResolver<out Value = unknown>
  extends Resolver<Value, 'SCOPED', { input: true }> {
  /** Makes the input optional: a scope that doesn't supply it gives this value. */
  default(value: Value): InputResolver<Value>
  default<Fallback>(value: Fallback): InputResolver<Value | Fallback>
}

/** What `asFunction`, `asClass` and `asAsync` return. Each modifier returns a new resolver. */
export interface BuildResolver<
  out Value = unknown,
  out Life extends LifetimeName = LifetimeName,
  out Traits = unknown,
> extends Resolver<Value, Life, Traits> {
  readonly lifetime: Life
  /** One instance, owned by the container that it is registered on. */
  singleton(): BuildResolver<Value, 'SINGLETON', Traits>
  /** One instance for each scope. */
  scoped(): BuildResolver<Value, 'SCOPED', Traits>
  /** A new instance for each consumer. */
  transient(): BuildResolver<Value, 'TRANSIENT', Traits>
  /** Closes the instance, after its dependents. May be async. */
  disposer(dispose: (value: Value, outcome: Outcome) => unknown): BuildResolver<Value, Life, Traits>
  /** Runs when the scope's work has succeeded, before any disposer. May be async. */
  committer(
    commit: (value: Value) => unknown,
  ): BuildResolver<Value, Life, Traits | { commits: true }>
  /** Gives values to this consumer alone, ahead of the container's. */
  inject<Locals extends object>(
    locals: (container: AnyContainer) => Locals,
  ): BuildResolver<Value, Life, Traits | { locals: Locals }>
  /** Calls the target with these keys' values by position, instead of the cradle. */
  args<const Keys extends ArgumentKeys<Traits>>(
    ...keys: Keys
  ): BuildResolver<Value, Life, Exclude<Traits, { args: unknown }> | { args: Keys }>
  /** Sets the instance up, synchronously, before anyone receives it. */
  init<Dependencies = Unchecked>(
    init: (value: Value, cradle: Dependencies) => void,
  ): BuildResolver<Value, Life, Traits | { reads: Dependencies }>
  /** Declares dependencies that the signature doesn't show. They are built first. */
  needs<const Keys extends readonly Key[]>(
    ...keys: Keys
  ): BuildResolver<Value, Life, Traits | { needs: Keys[number] }>
  /** Declares dependencies that may be missing. */
  optional<const Keys extends readonly Key[]>(
    ...keys: Keys
  ): BuildResolver<Value, Life, Traits | { optional: Keys[number] }>
}

/** As a type parameter's default, this types a custom resolver's parameter during inference. */
export type AnyResolvers = Record<string | symbol, Resolver<Unchecked>>

export interface BuildOptions<Value, Life extends LifetimeName> {
  lifetime?: Life | undefined
  dispose?: ((value: Value, outcome: Outcome) => unknown) | undefined
}

/** A key for each parameter. A target may ignore further arguments, as any function may. */
export type ArgumentKeys<Traits> = readonly Key[] & KeysFor<Extract<Traits, { params: unknown }>>

type KeysFor<Trait> = [Trait] extends [{ params: infer Params extends readonly unknown[] }]
  ? [Params] extends [readonly [unknown, ...infer Rest]]
    ? readonly [Key, ...KeysFor<{ params: Rest }>]
    : readonly Key[]
  : readonly Key[]
