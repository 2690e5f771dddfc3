export { controller } from './controller.js'
export {
  type Controller,
  createController,
  loadControllers,
  mountControllers,
} from './controllers.js'
export { defineMiddlewares, type MiddlewareRoute } from './define-middlewares.js'
export { type Invoker, inject, makeClassInvoker, makeInvoker } from './invokers.js'
export { type ScopePerRequestOptions, scopePerRequest } from './scope-per-request.js'
export { validateHandlers } from './validate-handlers.js'
