// Routes as data. Every step returns a new builder.
import { expectOptions, expectRecord, unexpected } from '../../errors/arguments.js'
import { methodsOf, type Supplier } from '../handlers.js'
import type { Method } from '../patch.js'
import { expectFunctions, expectMiddlewares } from './middleware.js'

export const VERBS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'all'] as const
export type Verb = (typeof VERBS)[number]

type OneOrMore<T> = T | readonly T[]

/** Steps return `Self`, the adapter's exported type, so that a user's declaration file can name it. */
export interface ControllerBuilder<Self, Name, Before, After = Before>
  extends Record<Verb, AddRoute<Self, Name, Before, After>> {
  /** Goes in front of every route's path, after any earlier prefix. */
  prefix(path: string): Self
  /** Runs ahead of every route, also of those that were added earlier. */
  before(...middlewares: OneOrMore<Before>[]): Self
  /** Runs after every route whose method calls `next`. */
  after(...middlewares: OneOrMore<After>[]): Self
}

/** Routes a path, in the router's own syntax, to a method. Its return value is not sent. */
type AddRoute<Self, Name, Before, After> = (
  path: string,
  method: Name,
  options?: { before?: OneOrMore<Before> | undefined; after?: OneOrMore<After> | undefined },
) => Self

export interface Route {
  readonly verb: Verb
  readonly path: string
  readonly supply: Supplier
  readonly before: readonly Method[]
  readonly after: readonly Method[]
}

interface Plan {
  /** The package whose `createController` made it. */
  readonly madeBy: string
  /** Shared by derived builders, so that they share the request's instance too. */
  readonly method: (name: unknown) => Supplier
  readonly prefix: string
  readonly before: readonly Method[]
  readonly after: readonly Method[]
  readonly routes: readonly Route[]
}

const plans = new WeakMap<object, Plan>()

export function buildController<Builder>(madeBy: string, target: unknown): Builder {
  const method = methodsOf(target)
  return builderOf({ madeBy, method, prefix: '', before: [], after: [], routes: [] }) as Builder
}

/** A controller's complete routes, or undefined if it is not a controller of that package. */
export function routesOf(madeBy: string, controller: unknown): Route[] | undefined {
  const plan = plans.get(controller as object)
  if (plan?.madeBy !== madeBy) return undefined
  return plan.routes.map((route) => ({
    ...route,
    path: joinPaths(plan.prefix, route.path),
    before: [...plan.before, ...route.before],
    after: [...route.after, ...plan.after],
  }))
}

/** With one slash between them. An optional part such as `{/:id}` brings its own. */
export function joinPaths(prefix: string, path: string): string {
  const head = prefix.replace(/\/+$/, '')
  const tail = path.replace(/^\/+/, '')
  return (tail === '' || tail.startsWith('{/') ? head + tail : `${head}/${tail}`) || '/'
}

function builderOf(plan: Plan): object {
  const derive = (changes: Partial<Plan>): object => builderOf({ ...plan, ...changes })
  const addRoute =
    (verb: Verb) =>
    (path: unknown, name: unknown, options: unknown = {}): object => {
      const where = `A controller's ${verb}()`
      expectOptions(where, options, ['before', 'after'])
      const { before = [], after = [] } = expectRecord(where, options)
      const route = {
        verb,
        path: joinPaths('', expectPath(where, path)),
        supply: plan.method(name),
        before: expectMiddlewares(`${where}: before`, [before].flat()),
        after: expectFunctions(`${where}: after`, [after].flat()),
      }
      return derive({ routes: withRoute(plan.routes, route) })
    }
  const builder = Object.freeze({
    ...Object.fromEntries(VERBS.map((verb) => [verb, addRoute(verb)])),
    prefix: (path: unknown) =>
      derive({ prefix: joinPaths(plan.prefix, expectPath("A controller's prefix()", path)) }),
    before: (...list: unknown[]) =>
      derive({
        before: [...plan.before, ...expectMiddlewares("A controller's before", list.flat())],
      }),
    after: (...list: unknown[]) =>
      derive({ after: [...plan.after, ...expectFunctions("A controller's after", list.flat())] }),
  })
  plans.set(builder, plan)
  return builder
}

/** Routers answer HEAD from a GET route, so a HEAD route for the same path must come first. */
function withRoute(routes: readonly Route[], route: Route): Route[] {
  const shadowing = routes.findIndex(
    ({ verb, path }) => route.verb === 'head' && verb === 'get' && path === route.path,
  )
  return routes.toSpliced(shadowing < 0 ? routes.length : shadowing, 0, route)
}

function expectPath(where: string, path: unknown): string {
  if (typeof path !== 'string') throw unexpected(where, 'a path as a string', path)
  return path
}
