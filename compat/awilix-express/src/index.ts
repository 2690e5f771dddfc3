export * from 'awilix-router-core'
export { type ConstructorOrControllerBuilder, controller, loadControllers } from './controllers.js'
export {
  inject,
  makeClassInvoker,
  makeFunctionInvoker,
  makeInvoker,
  makeResolverInvoker,
} from './invokers.js'
export { scopePerRequest } from './scope-per-request.js'
