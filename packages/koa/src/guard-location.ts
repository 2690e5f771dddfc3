// Which paths the matchers of `defineMiddlewares` are tried on.
import {
  ambiguousTarget,
  below,
  DEEPEST_MOUNT,
  expectWithinMount,
  type Location,
  pathOf,
  toPath,
} from '@scopewire/core/adapter'
import type { Context } from 'koa'
import { decoderFor } from './plus-signs.js'
import type { RouterMount } from './router-layer.js'

/** @koa/router leaves its prefix in the path, and may route on another path than the URL's. */
export function locate(ctx: Context, mount: RouterMount | undefined): Location {
  const own = ownPath(ctx)
  const routed: string = mount?.routed ?? (ctx.newRouterPath || own)
  const depths = mount ? [mount.depth] : possibleDepths(ctx)
  const paths = (routed === own ? [own] : [routed, own])
    .map(toPath)
    .flatMap((path) => depths.map((depth) => below(path, depth)))
  if (mount ? mount.depth > 0 : isBelowMount(ctx)) expectWithinMount(paths[0] ?? toPath(own))
  return { paths, floats: mount?.floats, read: decoderFor(ctx, routed) }
}

/** koa-mount leaves `mountPath` behind when a request has passed through. */
function isBelowMount(ctx: Context): boolean {
  return Boolean(ctx.mountPath) && ctx.url !== ctx.originalUrl
}

function ownPath(ctx: Context): string {
  if (ctx.url.startsWith('/') || !isBelowMount(ctx)) return pathOf(ctx.url)
  // A mount path that ends in a slash takes that slash with it.
  pathOf(ctx.originalUrl)
  return (ctx.path ?? '').replace(/^\/?/, '/')
}

/** Inside a route, or inside other middleware on a router, the prefix may end anywhere. */
function possibleDepths(ctx: Context): number[] {
  const pattern: unknown = ctx.routerPath ?? ''
  const deepest = typeof pattern === 'string' ? toPath(pattern).segments.length : DEEPEST_MOUNT
  return [...Array(deepest + 1).keys()]
}

const SCHEME = /^[a-z\d.+-]+:/i

/**
 * Below `mount('/files/', ...)`, Koa parses the rest of `/files/x:y/private` as a URL of its own,
 * and serves `/private`. Colons are ordinary elsewhere, so only that step is refused.
 */
export function refuseMisreadMounts({ request }: Context): void {
  if (!request.url.includes(':')) return
  const inherited: object = Object.getPrototypeOf(request)
  Object.defineProperty(request, 'path', {
    configurable: true,
    get: () => Reflect.get(inherited, 'path', request),
    set(path: string) {
      if (SCHEME.test(path)) throw ambiguousTarget('Percent-encode the colon in its path.')
      Reflect.set(inherited, 'path', path, request)
    },
  })
}
