import type { Constructor, Factory, Unchecked } from './basics.js'
import type { RequestCradle } from './request.js'
import type { Resolver } from './resolvers.js'

export type { InstanceOf } from './instances.js'

/** What an invoker builds for each request: a class, a factory or a resolver. */
export type InvokerTarget =
  | Constructor
  | Resolver
  // The first types an unannotated factory's cradle; the second admits any annotation.
  | ((cradle: RequestCradle) => unknown)
  | CallableFunction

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
