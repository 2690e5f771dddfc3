import { createDropIn } from './container/container.js'
import { loadInto } from './modules/load-modules.js'
import type { AwilixContainer, ContainerOptions, Empty } from './types.js'

export { listModules } from './modules/list-modules.js'
export * from './portable.js'

export function createContainer<T extends object = Empty>(
  options?: ContainerOptions,
): AwilixContainer<T> {
  return createDropIn(options, { createContainer, loadInto })
}
