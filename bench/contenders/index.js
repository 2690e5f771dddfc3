// What a contender provides. Each is loaded on demand, so a worker holds one library only.

/**
 * @import { App, Entry, Instance, User } from '../app/load.js'
 *
 * @typedef {object} Mode One way to use a library. All are tried and the best is kept.
 * @property {string} id
 * @property {string} label
 * @property {import('../app/source.js').Style} style
 * @property {boolean} [heldOnly] Far slower than the others, and there for the row they can't run.
 * @property {boolean} [scopeless] Serves a request with no scope that could be held open.
 *
 * @typedef {object} Variant How a row departs from the plain request.
 * @property {boolean} [undeclared]
 * @property {boolean} [withScope]
 * @property {boolean} [byKey]
 * @property {string[]} [middleware] Keys that are resolved ahead of the route's handler.
 * @property {string} [clone] The built clone to load Scopewire from, instead of this one.
 * @property {boolean} [ambient]
 * @property {boolean} [loosened]
 * @property {boolean} [commit]
 * @property {boolean} [fsync] The database server waits for the disk, as it does by default.
 * @property {'express' | 'koa'} [framework] Whose adapter is imported.
 * @property {boolean} [commonJs] Imports with `require`.
 *
 * @typedef {(entry: Entry) => Instance} Resolve
 * @typedef {(user: User, entry: Entry) => Promise<Instance>} AsyncRequest
 */

/**
 * @template [Scope=unknown]
 * @typedef {object} Scopes The three steps of a request.
 * @property {(user: User) => Scope} open
 * @property {(scope: Scope, entry: Entry) => Instance} resolve
 * @property {(scope: Scope) => Promise<unknown> | void} close Awaited if it returns a promise.
 */

/**
 * @typedef {object} Contender
 * @property {{ name: string, package?: string, disposal: string }} about
 * @property {Mode[]} modes
 * @property {(app: App, mode: Mode) => Resolve} register Registers every service on a new root.
 * @property {(app: App, mode: Mode, variant: Variant) => Scopes | Promise<Scopes>} scopes
 * @property {(app: App, variant: Variant) => AsyncRequest | Promise<AsyncRequest>} [asyncRequest]
 */

export const peers = ['inferdi', 'awilix', 'typed-inject', 'inversify', 'tsyringe']
export const contenders = ['hand', 'scopewire', ...peers]

/** @type {(id: string) => Promise<Contender>} */
export const loadContender = (id) => import(`./${id}.js`)
