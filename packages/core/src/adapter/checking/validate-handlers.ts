import {
  expectContainer,
  type Inspection,
  inspectHandlers,
  type Scope,
} from '../../container/host.js'
import { isObject, unexpected } from '../../errors/arguments.js'
import { RegistrationError, ResolutionError, type ScopewireError } from '../../errors/errors.js'
import { invalidWiring, missingMethod, nameOf } from '../../errors/wiring.js'
import { keyOf } from '../../resolvers/factories.js'
import type { Definition } from '../../resolvers/resolver.js'
import { type Found, findHandlers, type PartsOf } from './find-handlers.js'
import { Members } from './members.js'

export interface HandlerReport {
  /** How many handlers had their dependencies and their method checked. */
  checked: number
  /** The handlers whose dependencies or method can't be known before they run. */
  unchecked: string[]
}

export function validateAll(root: unknown, given: unknown, partsOf: PartsOf): HandlerReport {
  if (!isObject(root)) throw unexpected('validateHandlers', 'an app or a router', root)
  const chosen = given === undefined ? undefined : expectContainer('validateHandlers', given)
  const { found, hidden } = findHandlers(root, partsOf)
  const report: HandlerReport = { checked: 0, unchecked: hidden }
  const problems = found.length === 0 ? [noHandlers(hidden)] : []

  for (const [container, handlers] of byContainer(found, chosen)) {
    if (!container) {
      problems.push(...handlers.map((each) => onRoute(each, noScope())))
      continue
    }
    const definitions = handlers.map(({ handler }) => handler.definition)
    const inspections = inspectHandlers(container, definitions)
    for (const each of handlers) {
      const inspection = inspections.get(each.handler.definition) as Inspection
      const method = checkMethod(each, inspection)
      const faults =
        typeof method === 'boolean' ? inspection.faults : [...inspection.faults, method]
      problems.push(...faults.map((fault) => onRoute(each, fault)))
      if (method && !inspection.unchecked) report.checked++
      else report.unchecked.push(describe(each))
    }
  }
  if (problems.length > 0) throw invalidWiring(problems)
  return report
}

/** A handler that is mounted on several routes counts once, under the first. */
function byContainer(found: Found[], chosen: Scope | undefined): [Scope | undefined, Found[]][] {
  const groups = new Map<Scope | undefined, Map<unknown, Found>>()
  for (const each of found) {
    const container = chosen ?? each.container
    const group = groups.get(container) ?? new Map<unknown, Found>()
    if (!group.has(each.handler)) groups.set(container, group.set(each.handler, each))
  }
  return [...groups].map(([container, group]) => [container, [...group.values()]])
}

const membersByDefinition = new WeakMap<Definition, Members>()

/** Whether the method is known to be there, or an error if it is known not to be. */
function checkMethod({ handler }: Found, { builtBy }: Inspection): boolean | ScopewireError {
  const { definition, method } = handler
  if (method === undefined) return true
  const members = membersByDefinition.get(builtBy) ?? new Members(builtBy)
  membersByDefinition.set(builtBy, members)
  const { names, complete, isPromise } = members
  if (!isPromise && names.has(method)) return true
  return (complete || isPromise) && missingMethod(keyOf(definition), method, names, isPromise)
}

function describe({ handler: { definition, method }, route }: Found): string {
  const name = nameOf(keyOf(definition))
  return `${method === undefined ? name : `${name}.${nameOf(method)}`} (${route()})`
}

function onRoute({ route }: Found, error: ScopewireError): ScopewireError {
  const Class = error.constructor as typeof ScopewireError
  return new Class(error.code, `${route()}: ${error.message}`, { path: error.path })
}

function noScope(): ScopewireError {
  return new ResolutionError(
    'NO_SCOPE',
    'No scopePerRequest is ahead of this handler. Mount it first, or give validateHandlers the container.',
  )
}

function noHandlers([hidden]: string[]): ScopewireError {
  const cause = hidden ? ` Without Node's inspector it can't see into ${hidden}.` : ''
  return new RegistrationError(
    'NO_MATCH',
    `validateHandlers found no invoker, inject or controller.${cause} Call it once the routes are mounted, and give it the routers or handlers that another library has wrapped.`,
  )
}
