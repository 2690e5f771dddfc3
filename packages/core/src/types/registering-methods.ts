import type { Admitted, Expected, Supplied } from './accepting.js'
import type { Constructor, Factory, LifetimeName, Unchecked } from './basics.js'
import type { Container } from './container.js'
import type {
  NewEntry,
  ResolverEntries,
  ResolverEntry,
  TargetEntries,
  TargetEntry,
  ValueEntries,
} from './entries.js'
import type { Extended } from './extending.js'
import type { InstanceOf } from './instances.js'
import type { Key } from './keys.js'
import type { AnyResolvers, BuildOptions, Resolver } from './resolvers.js'

export interface RegisteringMethods {
  /** Adds registrations, in any order. Chain the calls: the result has the wider type. */
  register<
    Cradle,
    Wiring,
    Mode,
    Map extends { [K in keyof Map]: Resolver<Expected<Cradle, Wiring, Mode, K>> } = AnyResolvers,
  >(
    this: Container<Cradle, Wiring, Mode>,
    resolvers: Map & Admitted<Cradle, Mode, ResolverEntries<Map>>,
  ): Extended<Cradle, Wiring, Mode, ResolverEntries<Map>>
  register<
    Cradle,
    Wiring,
    Mode,
    K extends Key,
    Source extends Resolver<Expected<Cradle, Wiring, Mode, K>>,
  >(
    this: Container<Cradle, Wiring, Mode>,
    key: K,
    resolver: Source & Admitted<Cradle, Mode, ResolverEntry<K, Source>>,
  ): Extended<Cradle, Wiring, Mode, ResolverEntry<K, Source>>

  /** Short for `register` with `asValue`. This is how a scope is given its inputs. */
  registerValue<Cradle, Wiring, Mode, Map extends object>(
    this: Container<Cradle, Wiring, Mode>,
    values: object &
      Supplied<Cradle, Wiring, Mode, Map> &
      Admitted<Cradle, Mode, ValueEntries<Map>>,
  ): Extended<Cradle, Wiring, Mode, ValueEntries<Map>>
  registerValue<
    Cradle,
    Wiring,
    Mode,
    K extends Key,
    Value extends Expected<Cradle, Wiring, Mode, K>,
  >(
    this: Container<Cradle, Wiring, Mode>,
    key: K & Admitted<Cradle, Mode, NewEntry<K, unknown, 'SINGLETON', never>>,
    value: Value,
  ): Extended<Cradle, Wiring, Mode, NewEntry<K, Value, 'SINGLETON', never>>

  /** Short for `register` with `asClass`. A class may be given as `[Class, lifetime]`. */
  registerClass<
    Cradle,
    Wiring,
    Mode,
    Map extends { [K in keyof Map]: WithLifetime<Constructor<Expected<Cradle, Wiring, Mode, K>>> },
    Life extends LifetimeName,
  >(
    this: Container<Cradle, Wiring, Mode>,
    classes: Map & Admitted<Cradle, Mode, TargetEntries<Map, never>>,
    options?: Life | BuildOptions<InstanceOf<TargetsIn<Map>>, Life>,
  ): Extended<Cradle, Wiring, Mode, TargetEntries<Map, Life>>
  registerClass<
    Cradle,
    Wiring,
    Mode,
    K extends Key,
    Target extends Constructor<Expected<Cradle, Wiring, Mode, K>>,
    Life extends LifetimeName,
  >(
    this: Container<Cradle, Wiring, Mode>,
    key: K,
    Class: Target & Admitted<Cradle, Mode, TargetEntry<K, Target, never>>,
    options?: Life | BuildOptions<InstanceOf<Target>, Life>,
  ): Extended<Cradle, Wiring, Mode, TargetEntry<K, Target, Life>>

  /** Short for `register` with `asFunction`. A factory may be given as `[factory, lifetime]`. */
  registerFunction<
    Cradle,
    Wiring,
    Mode,
    Map extends Record<string | symbol, WithLifetime<Factory>> & {
      [K in keyof Map]: WithLifetime<Factory<Expected<Cradle, Wiring, Mode, K>>>
    },
    Life extends LifetimeName,
  >(
    this: Container<Cradle, Wiring, Mode>,
    factories: Map & Admitted<Cradle, Mode, TargetEntries<Map, never>>,
    options?: Life | BuildOptions<InstanceOf<TargetsIn<Map>>, Life>,
  ): Extended<Cradle, Wiring, Mode, TargetEntries<Map, Life>>
  registerFunction<
    Cradle,
    Wiring,
    Mode,
    K extends Key,
    Target extends Factory<Expected<Cradle, Wiring, Mode, K>>,
    Life extends LifetimeName,
  >(
    this: Container<Cradle, Wiring, Mode>,
    key: K,
    factory: Target & Admitted<Cradle, Mode, TargetEntry<K, Target, never>>,
    options?: Life | BuildOptions<InstanceOf<Target>, Life>,
  ): Extended<Cradle, Wiring, Mode, TargetEntry<K, Target, Life>>
}

type WithLifetime<Target> =
  Target | readonly [Target, LifetimeName | BuildOptions<Unchecked, LifetimeName>]

type TargetsIn<Map, Given = Map[keyof Map]> = Given extends readonly [infer Target, unknown]
  ? Target
  : Given
