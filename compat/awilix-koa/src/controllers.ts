import {
  findControllers,
  getStateAndTarget,
  type IAwilixControllerBuilder,
  type IStateAndTarget,
  rollUpState,
} from 'awilix-router-core'
import type { Middleware } from 'koa'
import { type Loose, makeInvoker } from './invokers.js'
import libraries from './libraries.cjs'

export type ConstructorOrControllerBuilder =
  (new (...args: Loose[]) => Loose) | IAwilixControllerBuilder

export interface InstanceOptions {
  /** Builds each controller once, from the root's registrations. */
  singleton?: boolean
}

/** Any version of `@koa/router`. */
interface Router {
  routes(): Loose
  allowedMethods(): Loose
}

type GlobOptions = Parameters<typeof findControllers>[1]

/** Middleware for decorated classes, or the results of `createController`. */
export function controller(
  ControllerClass: ConstructorOrControllerBuilder | ConstructorOrControllerBuilder[],
  options?: InstanceOptions,
): Middleware {
  const router = newRouter()
  for (const given of [ControllerClass].flat()) addRoutes(router, getStateAndTarget(given), options)
  return middlewareOf(router)
}

/** Adds the controllers that the matching files export to your own router. */
export function importControllers(
  router: Router,
  pattern: string,
  globOptions?: GlobOptions,
  options?: InstanceOptions,
): void {
  for (const found of findControllers(pattern, { ...globOptions, absolute: true })) {
    addRoutes(router, found, options)
  }
}

/** Middleware for the controllers that the matching files export. */
export function loadControllers(
  pattern: string,
  globOptions?: GlobOptions,
  router?: Router,
  options?: InstanceOptions,
): Middleware {
  const target = router ?? newRouter()
  importControllers(target, pattern, globOptions, options)
  return middlewareOf(target)
}

const newRouter = (): Router => new (libraries.router())() as Router

function addRoutes(
  router: Router,
  found: IStateAndTarget | null,
  options: InstanceOptions | undefined,
): void {
  if (!found) return
  const lifetime = options?.singleton ? 'SINGLETON' : 'TRANSIENT'
  const invoker = makeInvoker(found.target as Loose, { lifetime })
  for (const [method, route] of rollUpState(found.state)) {
    const chain = [...route.beforeMiddleware, invoker(method), ...route.afterMiddleware]
    for (const verb of route.verbs) {
      Object(router)[verb === '*' ? 'all' : verb.toLowerCase()](route.paths, ...chain)
    }
  }
}

/** With the router's answers to OPTIONS and to a method that a path doesn't have. */
function middlewareOf(router: Router): Middleware {
  const routes = router.routes()
  const allowedMethods = router.allowedMethods()
  return async (ctx, next) => routes(ctx, async () => allowedMethods(ctx, next))
}
