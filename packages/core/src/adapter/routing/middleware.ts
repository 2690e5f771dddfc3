// The app's own middleware, as it is given to `defineMiddlewares` and to controllers.
import { isContainer, type Scope } from '../../container/host.js'
import { expectFunction, invalid, unexpected } from '../../errors/arguments.js'
import type { Method } from '../patch.js'
import { openedBy } from '../request.js'

/** Express tells them by the number of parameters. */
export const isErrorHandler = (middleware: Method): boolean => middleware.length === 4

/** A checked copy of a list of functions. */
export function expectFunctions(where: string, list: unknown): Method[] {
  if (!Array.isArray(list)) throw unexpected(where, 'an array of functions', list)
  return Array.from(list, (item, index) => expectFunction(`${where}[${index}]`, item as Method))
}

/** The same, for a place ahead of the route, whose errors an error handler would never see. */
export function expectMiddlewares(where: string, list: unknown): Method[] {
  const middlewares = expectFunctions(where, list)
  const index = middlewares.findIndex(isErrorHandler)
  if (index < 0) return middlewares
  throw invalid(
    `${where}[${index}] takes four arguments, as an error handler does, but runs ahead of the route. Mount it after your routes.`,
  )
}

/** Whether `scopePerRequest` opened the scope that the request carries, or a parent of it. */
export function isManaged(req: Parameters<typeof openedBy>[0], carried: unknown): boolean {
  if (!isContainer(carried)) return false
  for (let scope: Scope | undefined = carried; scope; scope = scope.parent) {
    if (openedBy(req, scope)) return true
  }
  return false
}
