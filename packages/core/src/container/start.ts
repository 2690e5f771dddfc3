import type { ValidationReport } from '../types/index.js'
import { withInstance } from './async.js'
import { eraOf } from './attempts.js'
import { report } from './dispose.js'
import { verticesOf } from './graph.js'
import { expectOpen } from './guards.js'
import type { Registration, Scope } from './model.js'
import { mark, rewind } from './snapshots.js'
import { validate } from './validate.js'

export async function start(scope: Scope): Promise<ValidationReport> {
  expectOpen(scope)
  const vertices = verticesOf(scope)
  const checked = validate(vertices)
  const singletons = vertices
    .map((vertex) => vertex.registration)
    .filter(({ lifetime, isValue }) => lifetime === 'SINGLETON' && !isValue)
  const build = async (singleton: Registration): Promise<void> =>
    withInstance(singleton, singleton.owner, () => {})

  const before = mark(scope)
  const era = eraOf(scope)
  try {
    await Promise.all(singletons.filter(({ definition }) => definition.kind === 'async').map(build))
    for (const singleton of singletons) await build(singleton)
    return checked
  } catch (error) {
    await attemptsSettled(scope)
    // In another era, what it built is disposed already.
    if (eraOf(scope) === era) await rewind(scope, before, false).catch((e) => report(scope, e))
    throw error
  }
}

/** Builds that run beside a failed one must land before they can be disposed. */
async function attemptsSettled(scope: Scope): Promise<void> {
  for (let attempt = scope.attempts; attempt; attempt = attempt.next) {
    if (!attempt.promise) continue
    await attempt.promise.catch(() => {})
    return attemptsSettled(scope)
  }
}
