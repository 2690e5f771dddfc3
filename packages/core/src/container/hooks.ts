// Records the instances that a scope must commit or dispose.
import type { Committer, Definition, Disposer } from '../resolvers/resolver.js'
import type { Hook, Registration, Scope } from './model.js'

// Where a runtime lacks these, compilers use the registered symbols.
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')
const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose')

type SelfDisposing = Record<symbol, (() => unknown) | undefined>

function disposesItself(instance: unknown): boolean {
  const self = instance as SelfDisposing
  return typeof (self[ASYNC_DISPOSE] ?? self[DISPOSE]) === 'function'
}

const disposeItself: Disposer = (instance) => {
  const self = instance as SelfDisposing
  return (self[ASYNC_DISPOSE] ?? self[DISPOSE])?.call(self)
}

export function disposerOf({ kind, dispose }: Definition, value: unknown): Disposer | undefined {
  return dispose ?? (kind === 'class' && disposesItself(value) ? disposeItself : undefined)
}

/** Looking for a dispose symbol costs as much as a build, so a class is judged by its first instance. */
export function hook(registration: Registration, scope: Scope, instance: unknown): void {
  const { definition } = registration
  const dispose = disposerOf(definition, instance)
  if (dispose === undefined && definition.commit === undefined) registration.hooked = false
  else addHook(scope.host, instance, dispose, definition.commit)
}

export function addHook(
  host: Scope,
  value: unknown,
  dispose: Disposer | undefined,
  commit: Committer | undefined,
): void {
  if (dispose === undefined && commit === undefined) return
  host.hooks = { value, dispose, commit, committed: false, next: host.hooks }
  if (commit !== undefined) host.manager?.commitHookAdded()
}

/** The newest instance whose commit hook has not been called. */
export function pendingCommit(scope: Scope): Hook | undefined {
  let hook = scope.hooks
  while (hook !== undefined && hook.commit === undefined) hook = hook.next
  return hook
}

export function hasPendingCommit(scope: Scope): boolean {
  return pendingCommit(scope) !== undefined
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}
