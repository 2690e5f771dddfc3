import type { Constructor, Factory, Unchecked } from './basics.js'
import type { ResolverEntry, TargetEntry } from './entries.js'
import type { NamesIn } from './keys.js'
import type { HandlerKey, Refusal } from './messages.js'
import type { EachProblem } from './problems.js'
import type { Register, RequestCradle } from './request.js'
import type { Resolver } from './resolvers.js'

export type { InstanceOf } from './instances.js'

/** What an invoker builds for each request: a class, a factory or a resolver. */
export type InvokerTarget =
  | Constructor
  | Resolver
  // The first types an unannotated factory's cradle; the second admits any annotation.
  | ((cradle: RequestCradle) => unknown)
  | CallableFunction

/** Intersected with a target's type, this refuses one that the request's cradle can't serve. */
export type Servable<Target> = Register extends { checkHandlers: true }
  ? Refusal<HandlerProblems<Target>>
  : unknown

type HandlerProblems<Target> = EachProblem<
  Target extends Constructor | Factory
    ? TargetEntry<HandlerKey, Target, 'SCOPED'>
    : ResolverEntry<HandlerKey, Target>,
  Deferred<Target>['cradle'],
  Deferred<Target>['keys'],
  'is not registered'
>

// Named in place, the cradle would make the compiler walk every registration for each handler.
type Deferred<Target> = [Target] extends [unknown] ? RequestTypes : never

interface RequestTypes {
  cradle: RequestCradle
  /** A cradle doesn't show keys that are tokens or classes, so any of them may be there. */
  keys: NamesIn<RequestCradle> | object
}

/** The names of an instance's methods, or any name if its type is unknown. */
export type MethodName<Instance> = unknown extends Instance
  ? string | symbol
  : {
      [Name in keyof Instance]-?: Instance[Name] extends Factory ? Name : never
    }[keyof Instance] &
      (string | symbol)

/** Values for a request's scope: registered names keep their types, and others are free. */
export type Inputs = (unknown extends RequestCradle ? unknown : Partial<RequestCradle>) &
  Record<string | symbol, Unchecked>

/** `Inputs` lets any key be `undefined`. Here a key that is given must have its own type. */
export type InputsLike<Given> = Inputs & {
  [K in keyof Given]: K extends NamesIn<RequestCradle> ? RequestCradle[K] : unknown
}
