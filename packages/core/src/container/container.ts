// The public face of a scope: checks arguments and hands each verb to its own file.
import {
  expectFunction,
  expectMilliseconds,
  expectNoOptions,
  expectOptions,
  expectRecord,
  invalid,
  unexpected,
} from '../errors/arguments.js'
import {
  asClass,
  asFunction,
  asValue,
  type BuildOptions,
  targetToDefinition,
  toDefinition,
} from '../resolvers/factories.js'
import { type Definition, withLifetime } from '../resolvers/resolver.js'
import type { Key, ValidationReport } from '../types/index.js'
import { withInstance } from './async.js'
import { commit } from './commit.js'
import { CradleLayout } from './cradle.js'
import { readCradle } from './getters.js'
import { verticesOf } from './graph.js'
import { expectOpen } from './guards.js'
import { ASYNC_DISPOSE, isThenable } from './hooks.js'
import { find, visibleFrom } from './lookup.js'
import { runJob } from './managed.js'
import { extrasOf, type Interceptor, type Registration, type Registry, Scope } from './model.js'
import {
  append,
  decorate,
  PLAIN_VALUE,
  registerAll,
  registerOne,
  registerValue,
  registerValues,
  registrationOf,
} from './register.js'
import { instanceOf, resolveKey } from './resolve.js'
import { dispose, signalOf, waitUntil } from './shutdown.js'
import { clear, copyInto, expectOverrides, restore, save } from './snapshots.js'
import { start } from './start.js'
import { validate } from './validate.js'

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

export class Container extends Scope {
  register(keyOrMap: unknown, resolver?: unknown): this {
    if (typeof keyOrMap === 'object') registerAll(this.host, keyOrMap, toDefinition)
    else registerOne(this.host, keyOrMap, toDefinition(resolver, keyOrMap as Key))
    return this
  }

  registerValue(keyOrMap: unknown, value?: unknown): this {
    if (typeof keyOrMap === 'object') registerValues(this.host, keyOrMap)
    else registerValue(this.host, keyOrMap, value)
    return this
  }

  registerClass(...args: unknown[]): this {
    registerTargets(this.host, asClass, args)
    return this
  }

  registerFunction(...args: unknown[]): this {
    registerTargets(this.host, asFunction, args)
    return this
  }

  append(key: Key, resolver: unknown): this {
    append(this.host, key, resolver)
    return this
  }

  decorate(key: Key, wrap: unknown): this {
    decorate(this.host, key, wrap)
    return this
  }

  use(module: (container: this) => unknown): this {
    if (isThenable(expectFunction('use', module)(this))) {
      throw invalid('use() takes a synchronous module. Await an async one yourself.')
    }
    return this
  }

  intercept(interceptor: Interceptor): this {
    expectOpen(this)
    const extras = extrasOf(this.host)
    extras.interceptors = [...(extras.interceptors ?? []), expectFunction('intercept', interceptor)]
    if (!this.registry.intercepted) this.registry.cradles.forget()
    this.registry.intercepted = true
    return this
  }

  resolve(key: Key, options?: { allowUnregistered?: boolean }): unknown {
    return resolveKey(this, key, options?.allowUnregistered === true)
  }

  resolveAsync(key: Key, options?: { allowUnregistered?: boolean }): Promise<unknown> {
    try {
      const registration = find(this, key)
      return Promise.resolve(
        registration && registration.definition.kind !== 'input'
          ? withInstance(registration, this, identity)
          : this.resolve(key, options),
      )
    } catch (error) {
      return Promise.reject(error)
    }
  }

  build(target: unknown, options?: unknown): unknown {
    expectNoOptions('build', options)
    return instanceOf(unregistered(target, this, 'TRANSIENT'), this)
  }

  async buildAsync(target: unknown, options?: unknown): Promise<unknown> {
    expectNoOptions('buildAsync', options)
    return withInstance(unregistered(target, this, 'TRANSIENT'), this, identity)
  }

  hasRegistration(key: Key): boolean {
    return find(this, key) !== undefined
  }

  getRegistration(key: Key): unknown {
    const registration = find(this, key)
    return registration && resolverOf(registration)
  }

  get registrations(): Record<string | symbol, unknown> {
    const resolvers = Object.create(null)
    for (const [key, registration] of visibleFrom(this)) {
      if (typeof key !== 'function') resolvers[key] = resolverOf(registration)
    }
    return resolvers
  }

  createScope(): Container {
    expectOpen(this)
    return new Container(this.registry, this.host)
  }

  withScope(inputs: unknown, fn: (scope: Scope) => unknown): Promise<unknown> {
    expectRecord('withScope(inputs, fn)', inputs)
    return runJob(this.host, inputs, expectFunction('withScope(inputs, fn)', fn))
  }

  commit(): Promise<void> {
    return commit(this.host)
  }

  rollback(): void {
    extrasOf(this.host).vetoed = true
  }

  get signal(): AbortSignal {
    return signalOf(this.host)
  }

  waitUntil(work: unknown): void {
    waitUntil(this.host, work)
  }

  fork(overrides: unknown = {}): Container {
    const fork = createContainer()
    copyInto(fork, this.host)
    return fork.register(expectOverrides(fork, overrides))
  }

  save(): this {
    save(this.host)
    return this
  }

  restore(): Promise<void> {
    return restore(this.host)
  }

  clear(): Promise<void> {
    return clear(this.host)
  }

  validate(): ValidationReport {
    return validate(verticesOf(this.host))
  }

  start(): Promise<ValidationReport> {
    return start(this.host)
  }

  dispose(options?: { timeoutMs?: number }): Promise<void> {
    if (options !== undefined) {
      expectOptions('dispose', options, ['timeoutMs'])
      if (options.timeoutMs !== undefined) expectMilliseconds('timeoutMs', options.timeoutMs)
    }
    return dispose(this.host, options?.timeoutMs)
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose()
  }

  viewFor(consumer: Registration): Container {
    return new Container(this.registry, this.parent, this.host, consumer)
  }

  /** A logged request or context must not spill what the container holds. */
  toJSON(): string {
    return this.parent ? '[Scope]' : '[Container]'
  }

  [INSPECT](): string {
    return this.toJSON()
  }
}

const identity = (value: unknown): unknown => value

export function createContainer(options?: Record<string, unknown>): Container {
  const [option] =
    options === undefined ? [] : Object.keys(expectRecord('createContainer', options))
  if (option !== undefined) throw invalid(`createContainer takes no options. ${insteadOf(option)}`)
  const registrations = new Map<Key, Registration>()
  const registry: Registry = {
    cradles: new CradleLayout(readCradle, (name) => registrations.has(name)),
    registrations,
    managed: undefined,
    version: 0,
    hasAsync: false,
    intercepted: false,
    hasUndeclared: false,
    detach: undefined,
  }
  return new Container(registry, undefined)
}

function insteadOf(option: string): string {
  if (option === 'strict') return 'Remove "strict": the checks are always on.'
  if (option !== 'injectionMode') return `Remove "${option}".`
  return 'Remove "injectionMode": destructure one parameter, or name positional ones with .args().'
}

export function expectContainer(where: string, container: unknown): Container {
  if (container instanceof Container) return container
  throw unexpected(where, 'a container from createContainer()', container)
}

/** A registration under no key, for `build` and for handlers. Paths show its target's name. */
export function unregistered(
  target: unknown,
  scope: Scope,
  lifetime: 'TRANSIENT' | 'SCOPED',
): Registration {
  const definition = targetToDefinition(target)
  const named = typeof definition.target === 'function' && definition.kind !== 'value'
  const key = named ? (definition.target as Key) : `(${definition.kind})`
  return registrationOf(key, scope.host, withLifetime(definition, lifetime))
}

function resolverOf({ definition, value, key, parts }: Registration): unknown {
  if (definition === PLAIN_VALUE) return asValue(value)
  if (parts) return { lifetime: definition.lifetime, resolve: (from: Scope) => from.resolve(key) }
  return definition.kind === 'custom' ? definition.target : definition
}

/** Takes `(map, options?)` or `(key, Target, options?)`. A lifetime may stand for the options. */
function registerTargets(
  scope: Scope,
  as: (target: unknown, options?: BuildOptions) => Definition,
  [keyOrMap, second, third]: unknown[],
): void {
  const toOptions = (given: unknown = {}): BuildOptions =>
    typeof given === 'string' ? { lifetime: given } : expectRecord('A resolver', given)
  const define = (entry: unknown, shared: unknown): Definition => {
    const [target, own] = Array.isArray(entry) ? entry : [entry]
    return as(target, { ...toOptions(shared), ...toOptions(own) })
  }
  if (typeof keyOrMap === 'object') registerAll(scope, keyOrMap, (entry) => define(entry, second))
  else registerOne(scope, keyOrMap, define(second, third))
}
