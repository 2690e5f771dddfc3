// The apps that the benchmark wires, as data. Every list has dependencies before their consumers.

/**
 * @typedef {'singleton' | 'scoped' | 'transient'} Lifetime
 * @typedef {{ key: string, lifetime: Lifetime, needs: string[], role?: 'pool' | 'tx' | 'handler' }} Node
 * @typedef {{ nodes: Node[], entries: string[] }} Graph `entries` are the keys that get resolved.
 */

/** @type {(key: string, lifetime: Lifetime, needs: string[], role?: Node['role']) => Node} */
const node = (key, lifetime, needs, role) => ({ key, lifetime, needs, role })

/** @type {<T>(length: number, make: (index: number) => T) => T[]} */
const times = (length, make) => Array.from({ length }, (_, index) => make(index))

/**
 * Seven classes of the route's own; `tx` makes eight. Diamonds close on `tx`, orders and audit.
 * @param {number} n
 */
const route = (n) => [
  node(`audit${n}`, 'scoped', ['currentUser', 'logger']),
  node(`policy${n}`, 'scoped', ['currentUser', 'config']),
  node(`accounts${n}`, 'scoped', ['tx', 'logger']),
  node(`orders${n}`, 'scoped', ['tx', 'currentUser']),
  node(`billing${n}`, 'scoped', [`accounts${n}`, `orders${n}`, `audit${n}`]),
  node(`checkout${n}`, 'scoped', [`orders${n}`, `billing${n}`, `policy${n}`]),
  node(`handler${n}`, 'scoped', [`checkout${n}`, `audit${n}`], 'handler'),
]

/**
 * Groups of ten, in which each service needs the two before it.
 * @param {number} count
 * @param {Lifetime} lifetime
 */
const groups = (count, lifetime) =>
  times(count, (n) => {
    const needs = times(Math.min(n % 10, 2), (back) => `service${n - back - 1}`)
    return node(`service${n}`, lifetime, needs)
  })

const LAYER = 25

/** @satisfies {Record<string, (...sizes: number[]) => Graph>} */
export const graphs = {
  /** Unused services are scoped and stand on both sides of the routes, the worst place for slots. */
  web(routes, unused = 0) {
    const idle = groups(unused, 'scoped')
    const nodes = [
      node('config', 'singleton', []),
      node('logger', 'singleton', ['config']),
      node('pool', 'singleton', ['config'], 'pool'),
      node('tx', 'scoped', ['pool'], 'tx'),
      ...idle.slice(0, unused / 2),
      ...times(routes, route).flat(),
      ...idle.slice(unused / 2),
    ]
    return { nodes, entries: times(routes, (n) => `handler${n}`) }
  },

  /** Routes that have only their handler to themselves. The rest are three layers of 20, 40 and 40. */
  shared(routes) {
    /** @type {(from: number, size: number, n: number) => string[]} */
    const two = (from, size, n) => [n, n * 7 + 1].map((at) => `service${from + (at % size)}`)
    const needsOf = (/** @type {number} */ n) =>
      n < 20 ? ['tx', n % 2 ? 'currentUser' : 'logger'] : n < 60 ? two(0, 20, n) : two(20, 40, n)
    const nodes = [
      ...graphs.web(0).nodes,
      ...times(100, (n) => node(`service${n}`, 'scoped', needsOf(n))),
      ...times(routes, (n) => node(`route${n}`, 'scoped', two(60, 40, n + Math.floor(n / 40)))),
    ]
    return { nodes, entries: times(routes, (n) => `route${n}`) }
  },

  singletons(count) {
    const nodes = times(count, (n) => node(`singleton${n}`, 'singleton', []))
    return { nodes, entries: nodes.map(({ key }) => key) }
  },

  chains(count, depth) {
    const chain = (/** @type {number} */ c) =>
      times(depth, (n) => node(`link${c}x${n}`, 'transient', n ? [`link${c}x${n - 1}`] : []))
    return {
      nodes: times(count, chain).flat(),
      entries: times(count, (c) => `link${c}x${depth - 1}`),
    }
  },

  sparse(count) {
    return { nodes: groups(count, 'singleton'), entries: [`service${count - 1}`] }
  },

  /**
   * Layers in which each service needs ten of the layer below, so paths multiply tenfold per layer.
   * Scoped over singleton over transient: the lifetime check has to look through the transients.
   */
  dense(count) {
    /** @type {Lifetime[]} */
    const lifetimes = ['transient', 'singleton', 'scoped']
    const nodes = times(count, (n) => {
      const start = n - (n % LAYER)
      const needs = times(start ? 10 : 0, (i) => `service${start - LAYER + ((n + i) % LAYER)}`)
      return node(`service${n}`, lifetimes[Math.floor((3 * start) / count)], needs)
    })
    return { nodes, entries: [] }
  },
}
