// @koa/router 13 and 14 and koa-router read a + in a param as a space. Other versions and file
// servers don't. An entry is shown the router's value or, failing that, the route gets the entry's.
import { type Decoder, decodeParam, type Params } from '@scopewire/core/adapter'
import type { Context } from 'koa'

interface Route {
  readonly methods: readonly string[]
  readonly paramNames: readonly { name: string | number; type?: string; modifier?: string }[]
  captures(path: string): (string | undefined)[]
}

interface Router {
  match?(path: string, method: string): { pathAndMethod?: Route[] }
}

/** The requests whose plus signs stay plus signs, whichever router they come to. */
const kept = new WeakSet<Context>()

const isDecodable = (text: string): boolean => !text.includes('%') || decodeParam(text) !== text

const plusAsSpace: Decoder = (text) =>
  isDecodable(text) ? decodeParam(text.replaceAll('+', ' ')) : text

/** Asks a layer's class, as routers don't tell their version. */
export function decoderOf(layer: object): Decoder | undefined {
  const sample = { paramNames: [{ name: 'value' }], opts: {} }
  const params: Params | undefined = Object.getPrototypeOf(layer).params?.call(
    sample,
    '',
    ['+'],
    {},
  )
  return params?.value === ' ' ? plusAsSpace : undefined
}

/** Defined if the routes in sight that take a + of this path as a param all read it as a space. */
export function decoderFor(ctx: Context, path: string): Decoder | undefined {
  if (!path.includes('+') || kept.has(ctx)) return undefined
  const mounted = ctx.app.middleware.map((middleware) => (middleware as { router?: Router }).router)
  const decoders = [ctx.router as Router | undefined, ...mounted]
    .flatMap((router) => router?.match?.(path, ctx.method)?.pathAndMethod ?? [])
    .filter((route) => route.methods.length > 0 && takesPlus(route, path))
    .map(decoderOf)
  return decoders.includes(undefined) ? undefined : decoders[0]
}

/** Wildcards don't count, as they often lead to a file server. */
function takesPlus(route: Route, path: string): boolean {
  const captures = route.captures(path)
  return route.paramNames.some(({ name, type, modifier = '' }, index) => {
    const capture = captures[index] ?? ''
    const isWildcard = typeof name === 'number' || type === 'wildcard' || /[*+]/.test(modifier)
    return !isWildcard && capture.includes('+') && !capture.includes('/')
  })
}

/** Holds a router that was out of sight, as behind koa-mount, to the + that an entry was shown. */
export function keepPlusSigns(ctx: Context, shown: Params): void {
  if (kept.has(ctx) || !Object.values(shown).some((value) => value.includes('+'))) return
  // The + was sent as %2B, if the routes in sight read plain ones as spaces.
  if (decoderFor(ctx, ctx.newRouterPath || ctx.path)) return
  kept.add(ctx)
  // Routers store what they captured here, and then read it back to decode it.
  let captures: unknown = ctx.captures
  Object.defineProperty(ctx, 'captures', {
    configurable: true,
    enumerable: true,
    get: () => captures,
    set(given: unknown) {
      captures = Array.isArray(given) ? given.map(escapePlus) : given
    },
  })
}

function escapePlus(capture: unknown): unknown {
  return typeof capture === 'string' && isDecodable(capture)
    ? capture.replaceAll('+', '%2B')
    : capture
}
