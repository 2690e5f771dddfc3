import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { Container } from '../container/container.js'
import * as ours from '../inspect/index.js'
import type { AnyContainer } from '../types/index.js'
import { CommandError } from './job.js'

type Inspect = typeof ours

/** Only the copy of the library that made a container can read its insides. */
export async function inspectWithOwnCopy(
  container: AnyContainer,
  file: string,
): Promise<{ inspect: Inspect; graph: ours.Graph }> {
  if ((container as unknown) instanceof Container) {
    return { inspect: ours, graph: ours.graphOf(container) }
  }
  const require = createRequire(realpathSync(file))
  // Under a hook such as tsx's, `require` and `import` each make a copy of one installed package.
  const loaders = ['@scopewire/core/inspect', 'scopewire/inspect'].flatMap((name) => [
    () => import(pathToFileURL(require.resolve(name)).href),
    () => require(name),
  ])
  for (const load of loaders) {
    try {
      const inspect: Inspect = await load()
      return { inspect, graph: inspect.graphOf(container) }
    } catch (error) {
      const notThisOne = ['MODULE_NOT_FOUND', 'INVALID_ARGUMENT'].includes(Object(error).code)
      if (!notThisOne) throw error
    }
  }
  throw new CommandError(
    `The container in ${file} comes from a copy of @scopewire/core that can't be imported from there, such as a bundled one. Give the unbundled module that creates it.`,
  )
}
