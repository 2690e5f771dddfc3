// Internal: what @scopewire/express and @scopewire/koa share. It may change in any release.
export { isThenable } from '../promises.js'
export type {
  Inputs,
  InputsLike,
  InstanceOf,
  InvokerTarget,
  MethodName,
  Servable,
} from '../types/handlers.js'
export { pipeCount } from './aftermath.js'
export * from './checking/index.js'
export {
  type Caller,
  callerOf,
  givenCradle,
  methodsOf,
  middlewareFrom,
  type Supplier,
  scopeFrom,
  supplierOf,
} from './handlers.js'
export { type RequestOptions, type Settings, settingsFrom } from './options.js'
export { type Method, wrap } from './patch.js'
export { ManagedRequest, openedBy, requestOf } from './request.js'
export { isNodeStream, rawBodyOf, tolerateLateReply } from './results.js'
export * from './routing/index.js'
export { countsAsError, toError } from './thrown.js'
