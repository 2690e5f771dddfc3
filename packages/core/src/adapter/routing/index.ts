export { buildController, type ControllerBuilder, joinPaths } from './controller.js'
export { entriesFrom, type RouteEntry } from './entries.js'
export { type Params, toMatcher } from './matcher.js'
export { isErrorHandler, isManaged } from './middleware.js'
export {
  type AnyRouter,
  type LoadControllersOptions,
  loadAll,
  mountAll,
  type Routing,
} from './mount.js'
export { below, type Path, readingsOf, toPath } from './path.js'
export { pathOf } from './target.js'
export { type Match, Walk } from './walk.js'
