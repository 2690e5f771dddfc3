/// <reference lib="esnext.disposable" preserve="true" />
import type { Unchecked } from './basics.js'
import type { Key } from './keys.js'
import type { Resolver } from './resolvers.js'

export interface ValidationReport {
  /** The registrations whose dependencies can't be known before they run. */
  unchecked: Key[]
}

export type AnyContainer = Container<Unchecked, Unchecked, Unchecked>

export interface Container<Cradle = unknown, _Wiring = unknown, _Mode = unknown> {
  readonly cradle: unknown extends Cradle ? Unchecked : Cradle
  readonly registrations: Readonly<Record<string | symbol, Resolver>>
  readonly signal: AbortSignal
  register(map: Record<string | symbol, Resolver>): this
  register(key: Key, resolver: Resolver): this
  registerValue(map: object): this
  registerValue(key: Key, value: unknown): this
  registerClass(map: object, options?: object): this
  registerClass(key: Key, target: unknown, options?: object): this
  registerFunction(map: object, options?: object): this
  registerFunction(key: Key, target: unknown, options?: object): this
  append(key: Key, resolver: Resolver): this
  decorate(key: Key, wrap: (inner: Unchecked, cradle: Unchecked) => unknown): this
  use(module: (container: this) => unknown): this
  intercept(interceptor: (key: Key, next: () => unknown) => unknown): this
  resolve<Value = Unchecked>(key: Key, options?: { allowUnregistered?: boolean }): Value
  resolveAsync<Value = Unchecked>(key: Key): Promise<Value>
  build(target: unknown): Unchecked
  buildAsync(target: unknown): Promise<Unchecked>
  hasRegistration(key: Key): boolean
  getRegistration(key: Key): Resolver | undefined
  createScope(): this
  withScope<Result>(inputs: object, work: (scope: this) => Result): Promise<Awaited<Result>>
  commit(): Promise<void>
  rollback(): void
  waitUntil(promise: PromiseLike<unknown>): void
  fork(overrides?: Record<string | symbol, Resolver>): this
  save(): this
  restore(): Promise<void>
  clear(): Promise<void>
  validate(): ValidationReport
  start(): Promise<ValidationReport>
  dispose(options?: { timeoutMs?: number }): Promise<void>
  [Symbol.asyncDispose](): Promise<void>
}
