// The public face of a scope: checks arguments and hands each verb to its own file.
import {
  expectFunction,
  expectMilliseconds,
  expectNoOptions,
  expectOptions,
  expectRecord,
  invalid,
  secondCopy,
  unexpected,
} from '../errors/arguments.js'
import { LifetimeError } from '../errors/errors.js'
import type { Callback } from '../lifecycle/callbacks.js'
import type { JobFunction } from '../lifecycle/job.js'
import { Unit } from '../lifecycle/unit.js'
import { isThenable } from '../promises.js'
import type { Dialect } from '../registry/dialect.js'
import { type Interceptor, ownInterceptors, setInterceptors } from '../registry/install.js'
import { find, visibleFrom } from '../registry/lookup.js'
import { PLAIN_VALUE, type Registration, registrationOf } from '../registry/registration.js'
import { Registry } from '../registry/registry.js'
import { copyInto } from '../registry/snapshots.js'
import { ASYNC_DISPOSE } from '../resolution/adopt.js'
import { withInstance } from '../resolution/async.js'
import { AsyncBuild } from '../resolution/async-build.js'
import { closeCache } from '../resolution/cache.js'
import { readName } from '../resolution/getters.js'
import { stopHolding } from '../resolution/give-way.js'
import { expectOpen } from '../resolution/guards.js'
import { Guess } from '../resolution/guess.js'
import { instanceOf, resolveKey } from '../resolution/resolve.js'
import { Shortcuts } from '../resolution/shortcuts.js'
import { interrupt } from '../resolution/stack.js'
import {
  asClass,
  asFunction,
  asValue,
  keyOf,
  targetToDefinition,
  toDefinition,
} from '../resolvers/factories.js'
import type { Lifetime } from '../resolvers/lifetime.js'
import { withLifetime } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import type { Key, ValidationReport } from '../types/index.js'
import { verticesOf } from '../validation/graph.js'
import { validate } from '../validation/validate.js'
import { expectOverrides } from './fork.js'
import {
  append,
  decorate,
  registerAll,
  registerOne,
  registerTargets,
  registerValue,
  registerValues,
} from './register.js'
import { clear, restore, save } from './rewind.js'
import { start } from './start.js'
import { withScope } from './with-scope.js'

let lastId = 0

export class Container implements Scope {
  readonly host: Scope
  readonly id: number
  readonly unit: Unit
  readonly locals: Scope['locals'] = undefined
  readonly index: Scope['index'] = undefined
  readonly instances: Scope['instances'] = undefined
  readonly summary: number = 0
  readonly buildsScoped: boolean
  readonly singletons: Scope['singletons'] = undefined
  readonly pins: Scope['pins'] = undefined
  readonly builds: Scope['builds'] = undefined
  readonly guesses: Scope['guesses'] = undefined
  readonly guess: Scope['guess'] = undefined
  private ownCradle: object | undefined = undefined

  constructor(
    readonly registry: Registry,
    readonly shortcuts: Shortcuts,
    readonly parent: Scope | undefined,
    host: Scope | undefined,
    readonly consumer: Registration | undefined,
  ) {
    this.host = host ?? this
    // Wraps while still a small integer: ids need only differ among builds running right now.
    lastId = (lastId & 0xfffffff) + 1
    this.id = host ? host.id : lastId
    this.unit = host ? host.unit : new Unit(this, parent?.unit)
    this.buildsScoped = parent !== undefined && host === undefined
  }

  /** Made on first use: a request that plans serve needs none. */
  get cradle(): object {
    this.ownCradle ??= this.shortcuts.cradleFor(this)
    return this.ownCradle
  }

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
    setInterceptors(this, [...ownInterceptors(this), expectFunction('intercept', interceptor)])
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
    return new Container(this.registry, this.shortcuts, this.host, undefined, undefined)
  }

  withScope(inputs: unknown, fn: JobFunction, options?: unknown): Promise<unknown> {
    return withScope(this.host, inputs, fn, options)
  }

  commit(): Promise<void> {
    return this.unit.commitByHand()
  }

  rollback(): void {
    this.unit.veto()
  }

  afterCommit(callback: unknown): void {
    expectFunction('afterCommit', callback)
    if (!this.parent) {
      const message = "The root never commits. Call afterCommit() on a request's or a job's scope."
      throw new LifetimeError('SCOPE_REQUIRED', message)
    }
    this.unit.afterCommit(callback as Callback)
  }

  get signal(): AbortSignal {
    return this.unit.signal
  }

  waitUntil(work: unknown): void {
    this.unit.waitUntil(work)
  }

  idle(): Promise<void> {
    const { pending } = this.unit
    return new Promise((resolve) => pending.when(() => !pending.hasUnits, resolve))
  }

  fork(overrides: unknown = {}): Container {
    const fork = createRoot(this.registry.dialect)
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
    return this.unit.dispose(options === undefined ? undefined : timeoutIn(options))
  }

  viewFor(consumer: Registration | undefined): Container {
    return new Container(this.registry, this.shortcuts, this.parent, this.host, consumer)
  }

  onClosing(): void {
    interrupt()
    if (this.builds !== undefined) AsyncBuild.cancelAll(this)
  }

  onClosed(): void {
    closeCache(this)
    if (this.guesses === undefined) return
    Guess.reset(this)
    stopHolding(this)
  }

  /** A logged request or context must not spill what the container holds. */
  toJSON(): string {
    return this.parent ? '[Scope]' : '[Container]'
  }
}

// Not members, which older compilers couldn't read in the declarations.
for (const [symbol, method] of [
  [ASYNC_DISPOSE, 'dispose'],
  [Symbol.for('nodejs.util.inspect.custom'), 'toJSON'],
] as const) {
  const value = function (this: Container): unknown {
    return this[method]()
  }
  Object.defineProperty(Container.prototype, symbol, { value, writable: true, configurable: true })
}

function timeoutIn(options: { timeoutMs?: number }): number | undefined {
  expectOptions('dispose', options, ['timeoutMs'])
  if (options.timeoutMs !== undefined) expectMilliseconds('timeoutMs', options.timeoutMs)
  return options.timeoutMs
}

const identity = (value: unknown): unknown => value

export function createContainer(options?: Record<string, unknown>): Container {
  const [option] =
    options === undefined ? [] : Object.keys(expectRecord('createContainer', options))
  if (option !== undefined) throw invalid(`createContainer takes no options. ${insteadOf(option)}`)
  return createRoot(undefined)
}

export function createRoot(dialect: Dialect | undefined): Container {
  const registry = new Registry((key) => shortcuts.expire(key), dialect)
  const shortcuts: Shortcuts = new Shortcuts(registry, readName)
  const Root = dialect?.Container ?? Container
  return new Root(registry, shortcuts, undefined, undefined, undefined) as Container
}

function insteadOf(option: string): string {
  if (option === 'strict') return 'Remove "strict": the checks are always on.'
  if (option !== 'injectionMode') return `Remove "${option}".`
  return 'Remove "injectionMode": destructure one parameter, or name positional ones with .args().'
}

export function isContainer(value: unknown): value is Container {
  return value instanceof Container
}

export function expectContainer(where: string, container: unknown): Container {
  if (container instanceof Container) return container
  if (Object.hasOwn(Object(container), 'shortcuts')) throw secondCopy(`The container for ${where}`)
  throw unexpected(where, 'a container from createContainer()', container)
}

/** A registration under no key, for `build` and for handlers. */
export function unregistered(target: unknown, scope: Scope, lifetime: Lifetime): Registration {
  const definition = targetToDefinition(target)
  return registrationOf(keyOf(definition), scope.host, withLifetime(definition, lifetime))
}

function resolverOf({ definition, value, key, parts }: Registration): unknown {
  if (definition === PLAIN_VALUE) return asValue(value)
  if (definition.origin) return definition.origin
  if (parts) return { lifetime: definition.lifetime, resolve: (from: Scope) => from.resolve(key) }
  return definition.kind === 'custom' ? definition.target : definition
}
