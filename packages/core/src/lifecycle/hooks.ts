// The instances that a unit must commit or dispose, as a list from the newest to the oldest.
import type { Registration } from '../registry/registration.js'
import type { Disposer } from '../resolvers/resolver.js'
import type { Scope } from '../scope.js'

export interface Hook {
  readonly registration: Registration
  /** The scope or view that built it. */
  readonly builder: Scope
  readonly value: unknown
  readonly dispose: Disposer | undefined
  /** An `optional` one runs as a committed unit closes. No reply waits for it, and nothing fails with it. */
  commit: 'none' | 'optional' | 'due' | 'called' | 'failed' | 'done'
  older: Hook | undefined
}

export function hookOf(
  registration: Registration,
  builder: Scope,
  value: unknown,
  dispose: Disposer | undefined,
  commits: boolean,
): Hook {
  return {
    registration,
    builder,
    value,
    dispose,
    commit: commits ? 'due' : 'none',
    older: undefined,
  }
}

/** The newest whose commit hook has yet to be called. */
export function nextDue(newest: Hook | undefined): Hook | undefined {
  let hook = newest
  while (hook !== undefined && hook.commit !== 'due') hook = hook.older
  return hook
}

/** Whether its commit hook was to run, and either didn't or failed alone. */
export function isLeftOut({ commit }: Hook): boolean {
  return commit === 'due' || commit === 'optional' || commit === 'failed'
}

export function hasRun({ commit }: Hook): boolean {
  return commit === 'called' || commit === 'done'
}

export function toArray(newest: Hook | undefined): Hook[] {
  const hooks: Hook[] = []
  for (let hook = newest; hook !== undefined; hook = hook.older) hooks.push(hook)
  return hooks
}

export function toList(hooks: readonly Hook[]): Hook | undefined {
  for (const [at, hook] of hooks.entries()) hook.older = hooks[at + 1]
  return hooks[0]
}
