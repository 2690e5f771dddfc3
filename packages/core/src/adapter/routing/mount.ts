import { expectOptions, invalid } from '../../errors/arguments.js'
import { RegistrationError } from '../../errors/errors.js'
import type { Supplier } from '../handlers.js'
import type { Method } from '../patch.js'
import { type Route, routesOf, VERBS, type Verb } from './controller.js'

export type AnyRouter = Record<Verb, (path: string, ...handlers: never[]) => unknown>

export interface LoadControllersOptions {
  /** The folder that globs start from. The working directory if left out. */
  cwd?: string | URL | undefined
}

/** What differs between the frameworks when routes are mounted. */
export interface Routing {
  readonly packageName: string
  /** Completes "expects ...", for someone who passed something else. */
  readonly expectedRouter: string
  fromMethod(supply: Supplier): unknown
  fromMiddleware(middleware: Method): unknown
  /** The router's list of routes, once it has one. */
  stackOf(router: object): unknown[] | undefined
}

/** A route, and where it came from for the sake of error messages. */
type Sourced = Route & { readonly source: string }

export function mountAll(routing: Routing, router: AnyRouter, controllers: unknown[]): void {
  expectRouter('mountControllers', routing, router)
  const routes = controllers.flatMap((controller, index) =>
    routesFrom(routing, controller, `argument ${index + 2} of mountControllers`),
  )
  addRoutes(routing, router, routes)
}

export async function loadAll(
  routing: Routing,
  router: AnyRouter,
  globs: string | readonly string[],
  options: LoadControllersOptions = {},
): Promise<void> {
  expectRouter('loadControllers', routing, router)
  expectOptions('loadControllers', options, ['cwd'])
  // Imported on demand, so that apps which load nothing don't pay for the glob library.
  const { findFiles } = await import('../../node/find-files.js')
  const { importDefault } = await import('../../node/import-default.js')
  const routes: Sourced[] = []
  for (const file of await findFiles(globs, options.cwd)) {
    routes.push(...routesFrom(routing, await importDefault(file), `the default export of ${file}`))
  }
  addRoutes(routing, router, routes)
}

function expectRouter(where: string, routing: Routing, router: AnyRouter | undefined): void {
  if (VERBS.every((verb) => typeof router?.[verb] === 'function')) return
  throw invalid(`${where} expects ${routing.expectedRouter}`)
}

function routesFrom({ packageName }: Routing, controller: unknown, source: string): Sourced[] {
  const routes = routesOf(packageName, controller)
  if (!routes) {
    throw invalid(
      `Can't mount ${source}: it is not a controller. Make one with createController from ${packageName}.`,
    )
  }
  if (routes.length === 0) {
    throw invalid(
      `Can't mount ${source}: it has no routes. Each step of a builder returns a new one, so use the last.`,
    )
  }
  return routes.map((route) => ({ ...route, source }))
}

/** Adds all of them or none. Only the router knows which paths it accepts. */
function addRoutes(routing: Routing, router: AnyRouter, routes: readonly Sourced[]): void {
  for (const [added, { verb, path, supply, before, after, source }] of routes.entries()) {
    const handlers = [
      ...before.map(routing.fromMiddleware),
      routing.fromMethod(supply),
      ...after.map(routing.fromMiddleware),
    ]
    try {
      router[verb](path, ...(handlers as never[]))
    } catch (cause) {
      if (added > 0) routing.stackOf(router)?.splice(-added)
      const message = `Can't mount ${source}: the router refused ${verb.toUpperCase()} ${path}. ${(cause as Error).message}`
      throw new RegistrationError('INVALID_ARGUMENT', message, { cause })
    }
  }
}
