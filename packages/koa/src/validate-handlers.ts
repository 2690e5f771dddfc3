import type { AnyContainer } from '@scopewire/core'
import { closedOver, type HandlerReport, type Part, validateAll } from '@scopewire/core/adapter'

interface Layer {
  readonly path: string | RegExp
  readonly methods: readonly string[]
  readonly stack: unknown[]
}

interface Holder {
  /** An app. */
  readonly middleware?: unknown
  /** A router, and what its `routes()` returns. */
  readonly stack?: Layer[]
  readonly router?: Holder
  /** What a router puts around a param callback. */
  readonly param?: unknown
  readonly _originalFn?: unknown
}

/**
 * Checks the dependencies and method names of every handler in an app, a router or a list, against
 * the container given, or else that of the `scopePerRequest` ahead of it. It builds nothing.
 */
export function validateHandlers(appOrRouter: object, container?: AnyContainer): HandlerReport {
  return validateAll(appOrRouter, container, partsOf)
}

function partsOf(item: Holder): Part[] {
  if (Array.isArray(item.middleware)) return [{ item: item.middleware }]
  if (Array.isArray(item.stack)) return item.stack.map(partOfLayer)
  if (item.router) return [{ item: item.router, encloses: true }]
  if (typeof item.param === 'string') {
    const callback = item._originalFn ?? closedOver(item, 'fn')
    return [{ item: callback, verb: `PARAM ${item.param}`, hidden: 'a param callback' }]
  }
  return typeof item === 'function' ? partsOfWrapper(item) : []
}

function partOfLayer({ path, methods, stack }: Layer): Part {
  if (methods.length === 0) {
    // Routers end the path of middleware with a pattern for the rest.
    return {
      item: stack,
      path: () => (typeof path === 'string' ? path.replace(/[({].*/, '') : '/'),
    }
  }
  const named = methods.filter((method) => method !== 'HEAD' || !methods.includes('GET'))
  const verb = named.length > 4 ? 'ALL' : named.join()
  return { item: stack, verb, path: () => String(path), encloses: true }
}

/** These leave no property that leads to what they wrap, so each is told by its source. */
function partsOfWrapper(wrapper: object): Part[] {
  const source = Function.prototype.toString.call(wrapper)
  const variable = (name: string): unknown => closedOver(wrapper, name)
  if (source.includes('middlewareLayer(')) {
    return [{ item: variable('middlewareLayer'), hidden: "OpenTelemetry's middleware" }]
  }
  if (source.includes('next() called multiple times')) {
    return [{ item: variable('middleware'), hidden: 'koa-compose' }]
  }
  if (source.includes('.mountPath = ')) {
    const path = (): string => String(variable('prefix') ?? '...')
    return [{ item: variable('downstream'), path, hidden: 'koa-mount', encloses: true }]
  }
  return []
}
