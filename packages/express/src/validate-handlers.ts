import type { AnyContainer } from '@scopewire/core'
import {
  closureOf,
  type HandlerReport,
  mark,
  type Part,
  validateAll,
} from '@scopewire/core/adapter'
import { type MountedLayer, mountPathOf } from './mount-path.js'

interface Layer extends MountedLayer {
  readonly handle: object
  readonly method?: string
  readonly route?: { path: unknown; methods: object; stack: Layer[] }
}

interface Holder {
  readonly stack?: Layer[]
  readonly params?: Record<string, unknown[]>
  /** An Express 4 app. Its `router` throws. */
  readonly lazyrouter?: unknown
  readonly _router?: Holder
  readonly router?: Holder
  /** Left by OpenTelemetry, and by other users of shimmer, on a wrapper. */
  readonly __original?: unknown
}

/**
 * Checks the dependencies and method names of every handler in an app, a router or a list, against
 * the container given, or else that of the `scopePerRequest` ahead of it. It builds nothing.
 */
export function validateHandlers(appOrRouter: object, container?: AnyContainer): HandlerReport {
  return validateAll(appOrRouter, container, partsOf)
}

function partsOf(item: Holder): Part[] {
  if (item.__original && item.__original !== item) return [{ item: item.__original }]
  if (isApp(item)) return [{ item: item.lazyrouter ? item._router : item.router }]
  if (Array.isArray(item.stack)) {
    const callbacks = Object.entries(item.params ?? {})
    return [
      ...item.stack.map(partOfLayer),
      ...callbacks.map(([name, list]) => ({ item: list, verb: `PARAM ${name}` })),
    ]
  }
  return mountsApp(item) ? [{ item: appBehind(item), hidden: 'a mounted app' }] : []
}

function partOfLayer(layer: Layer): Part {
  const { route, handle } = layer
  if (!route) return { item: handle, path: () => mountPathOf(layer) }
  // `app.all` adds its handlers once for each method that Node knows.
  const takesAll = Object.keys(route.methods).length > 20
  const parts = route.stack.map(({ handle: item, method = 'all' }) => ({
    item,
    verb: takesAll ? 'ALL' : method.toUpperCase(),
  }))
  return { item: mark({}, { parts }), path: () => String(route.path), encloses: true }
}

function isApp(item: unknown): boolean {
  return typeof item === 'function' && 'handle' in item && 'set' in item
}

/** `app.use(otherApp)` mounts a function that swaps prototypes. A bundler may have renamed it. */
function mountsApp(item: object): boolean {
  return typeof item === 'function' && /\.handle\(.*\.request\).*\.response\)/s.test(`${item}`)
}

function appBehind(mounted: object): unknown {
  return Object.values(closureOf(mounted)[0] ?? {}).find(isApp)
}
