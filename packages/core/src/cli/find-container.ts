import type { AnyContainer } from '../types/index.js'
import { CommandError, type Job } from './job.js'

export const USUAL_EXPORTS = ['default', 'container']

export interface Found {
  name: string
  container: AnyContainer
}

export function findContainer(exports: Map<string, unknown>, { file, exportName }: Job): Found {
  const found = [...exports].flatMap(([name, container]) =>
    isContainer(container) ? [{ name, container }] : [],
  )
  const named = (name: string) => found.find((candidate) => candidate.name === name)
  const names = found.map(({ name }) => name).join(', ')

  if (exportName !== undefined) {
    const chosen = named(exportName)
    if (chosen) return chosen
    const others = names ? ` It exports one as: ${names}.` : ''
    throw new CommandError(`${file} exports no container as "${exportName}".${others}`)
  }
  const usual = USUAL_EXPORTS.map(named).find(Boolean)
  if (usual) return usual

  const [first] = found
  if (!first) {
    throw new CommandError(
      `${file} exports no container. Add "export default container"; if a function makes it, export that function's result.`,
    )
  }
  if (found.every(({ container }) => container === first.container)) return first
  throw new CommandError(`${file} exports several containers: ${names}. Pick one with --export.`)
}

/** Not `instanceof`, as the module may have its own copy of the library. */
function isContainer(value: unknown): value is AnyContainer {
  try {
    return ['withScope', 'createScope', 'validate'].every(
      (method) => typeof Object(value)[method] === 'function',
    )
  } catch {
    // A cradle, or any strict proxy, throws on a name that it doesn't know.
    return false
  }
}
