export { buildController, type ControllerBuilder, joinPaths } from './controller.js'
export { entriesFrom, type RouteEntry } from './entries.js'
export { type Decoder, type Matcher, type Params, toMatcher } from './matcher.js'
export { isErrorHandler, isManaged } from './middleware.js'
export {
  type AnyRouter,
  type LoadControllersOptions,
  loadAll,
  mountAll,
  type Routing,
} from './mount.js'
export { below, decodeParam, type Path, toPath } from './path.js'
export { DEEPEST_MOUNT, expectWithinMount } from './readings.js'
export { reserveForRoute } from './reserve.js'
export { ambiguousTarget, pathOf } from './target.js'
export { type Location, type Match, Walk } from './walk.js'
