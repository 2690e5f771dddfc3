// Calls a factory or constructor that has modifiers or interceptors.
import { expectRecord } from '../errors/arguments.js'
import { quote } from '../errors/wiring.js'
import { interceptorsOf } from '../registry/install.js'
import type { Registration } from '../registry/registration.js'
import { keysOf } from '../resolvers/keys.js'
import type { Callable, Constructor, Wiring } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'
import type { Key } from '../types/index.js'
import { HintedTransient } from './hinted-transient.js'

/** Values for one consumer alone, by key. A list's items and a decorator's inner go by part. */
export type Locals = Map<Key | Registration, unknown>

export const IF_REGISTERED = { allowUnregistered: true }

/** The container that user code is given. Only a tenant's singleton needs its view to be safe. */
export function containerOf(scope: Scope): Scope {
  return scope.parent && scope.consumer?.lifetime === 'SINGLETON' ? scope : scope.host
}

export function runInjectors(registration: Registration, scope: Scope, locals: Locals): void {
  for (const injector of registration.definition.wiring?.injectors ?? []) {
    const where = `.inject() of ${quote(registration.key)}`
    const values = expectRecord(where, injector(containerOf(scope)))
    for (const key of keysOf(values)) locals.set(key, values[key])
  }
}

export function cradleWith(scope: Scope, locals: Locals): object {
  if (locals.size === 0) return scope.cradle
  if (scope.registry.dialect) return scope.registry.dialect.cradleFor(scope, locals)
  const cradle = scope.shortcuts.cradleFor(scope)
  for (const [key, value] of locals) {
    if (typeof key === 'string' || typeof key === 'symbol') {
      Object.defineProperty(cradle, key, describeLocal(value, scope))
    }
  }
  return cradle
}

export function describeLocal(value: unknown, scope: Scope): PropertyDescriptor {
  return value instanceof HintedTransient ? { get: value.getter(scope) } : { value }
}

/** Builds what the modifiers declare into `locals`, then calls the target. */
export function invoke({ definition }: Registration, scope: Scope, locals: Locals): unknown {
  const { kind, target, wiring = {} } = definition
  const { args } = wiring
  wiring.check?.()
  if (wiring.params || wiring.needs || wiring.optional) declare(wiring, scope, locals)
  // A plain loop spends the least stack on each link of a long chain.
  const values: unknown[] = args ? [] : [cradleWith(scope, locals)]
  if (wiring.takesScope) values.push(scope.host)
  for (let at = 0; args && at < args.length; at++) {
    const key = args[at] as Key
    values.push(locals.has(key) ? locals.get(key) : scope.resolve(key))
  }
  return kind === 'class' ? new (target as Constructor)(...values) : (target as Callable)(...values)
}

function declare(
  { needs = [], optional = [], params }: Wiring,
  scope: Scope,
  locals: Locals,
): void {
  const get = (key: Key): unknown =>
    locals.has(key)
      ? locals.get(key)
      : scope.resolve(key, optional.includes(key) ? IF_REGISTERED : undefined)

  // Read them all before setting any: two params may swap names.
  const bound = [...(params ?? [])].map(
    ([name, to]) => [name, 'key' in to ? get(to.key) : to.value] as const,
  )
  for (const [name, value] of bound) locals.set(name, value)
  for (const key of [...needs, ...optional]) locals.set(key, get(key))
}

/** Wraps `build` in the interceptors of `scope` and above. The last added is outermost. */
export function intercepted(key: Key, scope: Scope, build: () => unknown): () => unknown {
  return interceptorsOf(scope).reduce<() => unknown>(
    (next, wrap) => wrap.bind(undefined, key, next),
    build,
  )
}
