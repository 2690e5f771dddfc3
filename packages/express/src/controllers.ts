import {
  type AnyRouter,
  buildController,
  type ControllerBuilder,
  type InstanceOf,
  type InvokerTarget,
  type LoadControllersOptions,
  loadAll,
  type MethodName,
  mountAll,
  type Routing,
  type Servable,
} from '@scopewire/core/adapter'
import { type AnyMiddleware, fromMiddlewareOrErrorHandler } from './middleware.js'
import { tracked } from './track.js'

/** Naming the error handler's signature here would leave inline middleware without types. */
type MiddlewareOrErrorHandler = AnyMiddleware | CallableFunction

/** `Name` is the union of the method names that it can route to. */
export interface Controller<Name = never>
  extends ControllerBuilder<Controller<Name>, Name, AnyMiddleware, MiddlewareOrErrorHandler> {}

type Stacked = { stack?: unknown[]; _router?: Stacked; router?: Stacked }

const routing: Routing = {
  packageName: '@scopewire/express',
  expectedRouter: 'an Express app or router first.',
  fromMethod: tracked,
  fromMiddleware: fromMiddlewareOrErrorHandler,
  // A router, an Express 4 app, an Express 5 app.
  stackOf: (router: Stacked) => router.stack ?? (router._router ?? router.router)?.stack,
}

/** Describes routes to the methods of an instance that is built once for each request. */
export function createController<Target extends InvokerTarget>(
  target: Target & Servable<Target>,
): Controller<MethodName<InstanceOf<Target>>> {
  return buildController(routing.packageName, target)
}

/** Adds the controllers' routes to an app or router. If one fails, none is added. */
export function mountControllers<Router extends AnyRouter>(
  router: Router,
  ...controllers: Controller[]
): Router {
  mountAll(routing, router, controllers)
  return router
}

/** Mounts the default export of each matching file, in sorted order. If one fails, none is. */
export async function loadControllers<Router extends AnyRouter>(
  router: Router,
  globs: string | readonly string[],
  options?: LoadControllersOptions,
): Promise<Router> {
  await loadAll(routing, router, globs, options)
  return router
}
