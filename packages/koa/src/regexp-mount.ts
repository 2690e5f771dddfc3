// @koa/router 15 drops the RegExp of `router.use(regExp, nestedRouter)` without a trace, so that
// matchers would begin too early and never match. This infers that there was one.
import { below, type Location, toPath } from '@scopewire/core/adapter'
import type { Middleware } from 'koa'

interface Layer {
  readonly path: string | RegExp
  readonly methods: readonly string[]
}

export interface GuardLayer extends Layer {
  /** What `setPrefix` was given: string mount paths, and routers' prefixes. */
  readonly prefixes: readonly string[]
  /** Whether the middleware was the first argument of `use`. */
  readonly cameFirst: boolean
}

interface Router {
  readonly stack: readonly Layer[]
  readonly opts: { readonly prefix?: string }
}

/** Which matchers may begin at any segment. None, unless a RegExp could have come first. */
export function floatingMatchers(
  layer: GuardLayer,
  router: Router,
  depth: number,
): Location['floats'] {
  // Earlier versions refuse a RegExp, and give their copy of the layer a class.
  if (layer.cameFirst || Object.getPrototypeOf(layer) !== Object.prototype) return undefined
  if (layer.prefixes.length > (router.opts.prefix ? 1 : 0)) return undefined
  const previous = router.stack[router.stack.indexOf(layer) - 1]
  if (previous?.methods.length !== 0 || previous.path instanceof RegExp) return () => true
  // `use(other, guards)` looks just like `use(other).use(regExp, guards)`. A matcher that names
  // none of the routes as it stands would be of no use in the first.
  return (match) =>
    !router.stack.some(
      ({ path, methods }) => methods.length > 0 && match(below(toPath(String(path)), depth)),
    )
}

/**
 * The router asks whether its first argument is `instanceof RegExp`, which walks the prototypes.
 * The result tells whether that has happened since it was last called.
 */
export function watchInstanceChecks(middleware: Middleware): () => boolean {
  let checked = false
  const getPrototypeOf = (): object => {
    checked = true
    return Function.prototype
  }
  const watcher = new Proxy(Object.create(Function.prototype), { getPrototypeOf })
  Object.setPrototypeOf(middleware, watcher)
  return () => {
    const result = checked
    checked = false
    return result
  }
}
