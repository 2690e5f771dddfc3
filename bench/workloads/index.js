// What a workload provides. It runs inside a worker, with one contender.

/**
 * @import { GraphName } from '../app/load.js'
 * @import { Contender, Mode, Variant } from '../contenders/index.js'
 *
 * @typedef {object} Setup
 * @property {string} contenderId
 * @property {Contender} contender
 * @property {Mode} mode
 * @property {GraphName} graph
 * @property {Variant} variant
 *
 * @typedef {{ total: number, count: number }} Sample Nanoseconds or bytes, over `count` operations.
 * @typedef {(ms: number) => Promise<Sample>} Sampler Works for about `ms`, then checks its results.
 * @typedef {(setup: Setup) => Promise<Sampler>} Workload
 */

/** @satisfies {Record<string, () => Promise<Workload>>} */
export const workloads = {
  request: async () => (await import('./request.js')).request,
  async: async () => (await import('./async.js')).asyncRequest,
  resolve: async () => (await import('./resolve.js')).resolve,
  register: async () => (await import('./start-up.js')).register,
  validate: async () => (await import('./start-up.js')).validate,
  firstReply: async () => (await import('./first-reply.js')).firstReply,
  allocated: async () => (await import('./memory.js')).allocated,
  held: async () => (await import('./memory.js')).held,
  koa: async () => (await import('./http.js')).overHttp('koa'),
  express: async () => (await import('./http.js')).overHttp('express'),
  postgres: async () => (await import('./postgres.js')).transactions,
  import: async () => (await import('./import.js')).importTime,
  size: async () => (await import('./size.js')).size,
}
