import type { Constructor, Factory, NoInference } from './basics.js'
import type { Container } from './container.js'
import type { InstanceOf } from './instances.js'
import type { Key, KnownKey, ValueAt } from './keys.js'
import type { Resolver } from './resolvers.js'

// `Value` is never inferred: it is either given by the caller, or left as `never`.
export interface ResolvingMethods {
  /** Gives a key's value. For a key that the compiler hasn't seen, write `resolve<Type>(key)`. */
  resolve<Value = never, Cradle = unknown, K extends KnownKey<Cradle> = KnownKey<Cradle>>(
    this: Container<Cradle>,
    key: K,
  ): NoInference<Resolved<Cradle, K, Value>>
  resolve<Value = never, Cradle = unknown, K extends Key = Key, Allowed extends boolean = boolean>(
    this: Container<Cradle>,
    key: K,
    options: ResolveOptions<Allowed>,
  ): NoInference<Resolved<Cradle, K, Value>> | Absent<Allowed>

  /** As `resolve`, but first awaits the async dependencies. */
  resolveAsync<Value = never, Cradle = unknown, K extends KnownKey<Cradle> = KnownKey<Cradle>>(
    this: Container<Cradle>,
    key: K,
  ): Promise<Awaited<NoInference<Resolved<Cradle, K, Value>>>>
  resolveAsync<
    Value = never,
    Cradle = unknown,
    K extends Key = Key,
    Allowed extends boolean = boolean,
  >(
    this: Container<Cradle>,
    key: K,
    options: ResolveOptions<Allowed>,
  ): Promise<Awaited<NoInference<Resolved<Cradle, K, Value> | Absent<Allowed>>>>

  /** Makes a fresh instance from a class, factory or resolver. It is never cached. */
  build<Target extends Constructor | Factory | Resolver>(target: Target): InstanceOf<Target>
  /** As `build`, but first awaits the async dependencies. */
  buildAsync<Target extends Constructor | Factory | Resolver>(
    target: Target,
  ): Promise<Awaited<InstanceOf<Target>>>

  /** Tells whether a key is registered here or above, without building it. */
  hasRegistration(key: Key): boolean
  /** Gives a key's resolver, without building it. */
  getRegistration<Cradle, K extends Key>(
    this: Container<Cradle>,
    key: K,
  ): Resolver<ValueAt<Cradle, K>> | undefined
}

type Resolved<Cradle, K, Value> = [Value] extends [never] ? ValueAt<Cradle, K> : Value

type ResolveOptions<Allowed> = { allowUnregistered?: Allowed | undefined } | undefined

type Absent<Allowed> = Allowed extends true ? undefined : never
