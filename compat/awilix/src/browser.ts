// For browsers and workers: all but `loadModules` and `listModules`.
import { createDropIn } from './container/container.js'
import type { AwilixContainer, ContainerOptions, Empty } from './types.js'

export * from './portable.js'

export function createContainer<T extends object = Empty>(
  options?: ContainerOptions,
): AwilixContainer<T> {
  return createDropIn(options, { createContainer })
}
