// A real container, with awilix's methods in place of those that share a name.
import {
  Container,
  createRoot,
  Definition,
  type Dialect,
  DONE,
  keysOf,
  type Registration,
} from '@scopewire/core/dialect'
import { DisposalMode, InjectionMode } from '../constants.js'
import { AwilixError, AwilixTypeError } from '../errors.js'
import { asClass, asFunction } from '../resolvers.js'
import type {
  AwilixContainer,
  BuildResolverOptions,
  CacheEntry,
  ContainerOptions,
  DisposeOptions,
  Name,
  ResolveOptions,
} from '../types.js'
import { isClass } from '../utils.js'
import { bindLazily, bindNow } from './bind.js'
import { cacheViewOf } from './cache-view.js'
import { cradleFor } from './cradle.js'
import { type AnyResolver, define, defineHandler } from './define.js'
import { Disposal } from './disposal.js'
import { PREPARE_HANDLER, prepareHandler } from './handlers.js'
import { register } from './register.js'
import { INSPECT, labelCradle, namesIn, resolveName } from './resolve.js'
import { readScoped, servesWhenClosed } from './scoped.js'
import type { DropInScope, Entry } from './state.js'

/** What few containers need, made on first use. */
interface Extras {
  options?: ContainerOptions
  cache?: Map<Name, CacheEntry>
  entry?: Entry
}

class DropIn extends Container implements DropInScope {
  declare readonly host: DropIn
  disposal: DropInScope['disposal'] = undefined
  atClose: DropInScope['atClose'] = undefined
  lateInstances: DropInScope['lateInstances'] = undefined
  extras: Extras | undefined = undefined
  boundRegister: unknown = undefined
  boundResolve: unknown = undefined
  boundDispose: unknown = undefined

  get options(): ContainerOptions {
    const extras = extrasOf(this)
    extras.options ??= { ...(this.parent as DropIn | undefined)?.options }
    return extras.options
  }

  set options(options: ContainerOptions) {
    extrasOf(this).options = options
  }

  get entry(): Entry {
    return this.parent ? (this.parent as DropIn).entry : (extrasOf(this).entry as Entry)
  }

  get cache(): Map<Name, CacheEntry> {
    const extras = extrasOf(this)
    extras.cache ??= cacheViewOf(this.host)
    // Reading any member brings it up to date.
    void extras.cache.size
    return extras.cache
  }

  override register(nameOrMap: unknown, resolver?: unknown): this {
    register(this.host, nameOrMap, resolver)
    return this
  }

  override resolve(name: Name, options?: ResolveOptions): unknown {
    return resolveName(this, name, options)
  }

  override getRegistration(name: Name): unknown {
    return super.getRegistration(name) ?? null
  }

  override get registrations(): Record<Name, unknown> {
    return { ...super.registrations }
  }

  override build(target: unknown, options?: unknown): unknown {
    if (target instanceof Definition) return super.build(target)
    return resolverFor(target, options).resolve(this as unknown as AwilixContainer)
  }

  override async buildAsync(target: unknown, options?: unknown): Promise<unknown> {
    return super.buildAsync(defineHandler(resolverFor(target, options), 'TRANSIENT', this.options))
  }

  override append(name: Name, resolver: unknown): this {
    return super.append(name, define(name, resolver, this.options))
  }

  loadModules(globs: never, options: never): unknown {
    const { loadInto } = this.entry
    if (loadInto) return loadInto(this as unknown as AwilixContainer, globs, options)
    throw new AwilixError('loadModules is not supported in the browser. Use register().')
  }

  override createScope(): DropIn {
    return new DropIn(this.registry, this.shortcuts, this.host, undefined, undefined)
  }

  override viewFor(consumer: Registration | undefined): DropIn {
    return new DropIn(this.registry, this.shortcuts, this.parent, this.host, consumer)
  }

  override fork(overrides: Record<Name, unknown> = {}): DropIn {
    const { options } = this
    const defined = keysOf(overrides).map((name) => [name, define(name, overrides[name], options)])
    const fork = super.fork(Object.fromEntries(defined)) as DropIn
    return furnish(fork, { ...options }, this.entry)
  }

  override dispose(options?: DisposeOptions & { timeoutMs?: number }): Promise<void> {
    const { host, unit } = this
    const timeoutMs = options?.timeoutMs
    const limit = timeoutMs === undefined ? undefined : { timeoutMs }
    if (host.disposal !== undefined) {
      if (host.disposal.isOver) return DONE
      return Promise.reject(new AwilixError('Container disposal already in progress.'))
    }
    // A request's scope ends by itself, and the app's own call just joins in.
    if (unit.driver !== undefined || !unit.isOpen) return super.dispose(limit)
    const disposal = new Disposal(host, options?.mode === DisposalMode.SERIAL, limit !== undefined)
    host.disposal = disposal
    try {
      return disposal.after(super.dispose(limit))
    } catch (error) {
      host.disposal = undefined
      throw error
    }
  }

  override onClosing(): void {
    super.onClosing()
    this.disposal?.takeHooks()
  }

  override onClosed(): void {
    if (this.disposal !== undefined) this.disposal.begin()
    else {
      this.atClose = { instances: this.instances, summary: this.summary }
      this.release()
    }
  }

  release(): void {
    super.onClosed()
  }

  inspect(): string {
    const count = namesIn(this).length
    return `[AwilixContainer (${this.parent ? 'scoped, ' : ''}registrations: ${count})]`
  }
}

Object.assign(DropIn.prototype, {
  [PREPARE_HANDLER]: prepareHandler,
  // Node looks this up behind a cradle too, and calls it on the cradle.
  [INSPECT](this: unknown): string {
    return this instanceof DropIn ? this.inspect() : labelCradle()
  },
})
bindLazily(DropIn.prototype)

function extrasOf({ host }: DropIn): Extras {
  host.extras ??= {}
  return host.extras
}

function resolverFor(target: unknown, given: unknown): AnyResolver {
  if (Object(target).resolve && typeof target === 'object') return target as AnyResolver
  if (typeof target !== 'function') {
    throw new AwilixTypeError('build', 'targetOrResolver', 'a resolver, function or class', target)
  }
  const options = given as BuildResolverOptions<unknown> | undefined
  return isClass(target) ? asClass(target as never, options) : asFunction(target as never, options)
}

const dialect: Dialect = { Container: DropIn, cradleFor, servesWhenClosed, readScoped }

function furnish(root: DropIn, options: ContainerOptions, entry: Entry): DropIn {
  Object.assign(extrasOf(root), { options, entry })
  return bindNow(root)
}

export function createDropIn<T extends object>(
  options: ContainerOptions | undefined,
  entry: Entry,
): AwilixContainer<T> {
  const settings = { injectionMode: InjectionMode.PROXY, strict: false, ...options }
  return furnish(createRoot(dialect) as DropIn, settings, entry) as unknown as AwilixContainer<T>
}
