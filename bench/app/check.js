// Checks what a contender built against the graph. Runs outside the timed code.
import assert from 'node:assert/strict'

/**
 * @import { App, Instance, Ledger, User } from './load.js'
 * @typedef {{ key: string, instance: Instance, user?: User }} Result One resolve, or one request.
 */

/**
 * Throws unless every instance has its class and its dependencies, the user is the request's own,
 * singletons are shared by all, scoped instances within a result only, transients never, and each
 * transaction was closed once.
 * @type {(app: App) => (results: Result[]) => void}
 */
export function createChecker(app) {
  const services = new Map(app.services.map((service) => [service.key, service]))
  const singletons = new Map()

  return (results) => {
    assert(results.length > 0, 'there is nothing to check')
    const seen = new Set()
    for (const { key, instance, user } of results) visit(key, instance, user, new Map())

    /** @type {(key: string, instance: Instance, user: User | undefined, scoped: Map<string, Instance>) => void} */
    function visit(key, instance, user, scoped) {
      const service = services.get(key)
      if (!service) return assert(instance === user, `${key} is not this request's user`)
      assert(instance instanceof service.Class, `${key} is not an instance of its class`)

      const shared = service.lifetime === 'singleton' ? singletons : scoped
      if (shared.has(key)) return assert(shared.get(key) === instance, `${key} was built twice`)
      if (service.lifetime !== 'transient') shared.set(key, instance)
      assert(!seen.has(instance), `${key} is shared beyond its lifetime`)
      seen.add(instance)

      if (key === 'tx') assert(instance.closed === 1, `tx was closed ${instance.closed} times`)
      for (const need of service.needs) visit(need, instance[need], user, scoped)
    }
  }
}

/** @type {(ledger: Ledger, requests: number, commits?: boolean) => void} */
export function checkLedger(ledger, requests, commits = false) {
  assert.deepEqual(ledger, {
    opened: requests,
    committed: commits ? requests : 0,
    closed: requests,
  })
}
