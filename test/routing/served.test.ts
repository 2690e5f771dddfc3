// Whatever is served under a guarded path has passed its guard, with the params that were used.
import fc from 'fast-check'
import koaMount from 'koa-mount'
import { describe, expect, test } from 'vitest'
import { expresses, frameworks, koas } from '../adapters/frameworks.js'
import { filesIn, folderOf, koaRouters, mountAt, serveSockets } from './servers.js'
import { toolsFor } from './support.js'

const SEED = Number(process.env.SEED ?? 20_240_301)
const RUNS = Number(process.env.RUNS ?? 120)

const OWNERS = ['ann', 'bob', 'a+b', 'a%20b']
const DETOURS = ['ann', 'x', 'a%5Cb', 'a%2Fb', '%252F', 'a+b']
const root = folderOf(['private/f.txt', ...OWNERS.map((owner) => `of/${decodeURI(owner)}/f.txt`)])

const mostly = (usual, weight, ...others) =>
  fc.oneof({ weight, arbitrary: fc.constant(usual) }, fc.oneof(...others))
const anyOf = fc.constantFrom

const slash = mostly('/', 4, anyOf('%2F', '%2F', '%2f', '//', '%5C', '%252F'))
const up = mostly('..', 2, anyOf('%2e%2e', '.%2E', '%252e%252e'))
const detour = mostly(
  '',
  3,
  fc.tuple(anyOf(...DETOURS), slash, up, slash).map((parts) => parts.join('')),
  fc.tuple(anyOf(...DETOURS), slash, up, slash).map((parts) => parts.join('')),
  anyOf('./', '%2e%2F', 'x:/', 'x:y/', '../'),
)
const escapeLast = (word, percent) =>
  `${word.slice(0, -1)}${percent}${word.charCodeAt(word.length - 1).toString(16)}`
const spelling = (word) =>
  mostly(word, 4, anyOf(word.toUpperCase(), escapeLast(word, '%'), escapeLast(word, '%25')))

/** Spellings of `paths`, after a `prefix` that stays as it is. */
function targetsFor(paths, prefix = '') {
  const target = anyOf(...paths).chain((path) =>
    fc.tuple(
      ...path
        .split('/')
        .map((word, index) => fc.tuple(index ? slash : fc.constant('/'), detour, spelling(word))),
    ),
  )
  return fc
    .sample(target, { seed: SEED, numRuns: RUNS })
    .map((parts) => prefix + parts.flat().join(''))
}

/** Guards that note their params, and a check of each answer against those notes. */
function witness(framework) {
  const { defineMiddlewares, handler } = toolsFor(framework)
  let seen = {}
  const guards = (matchers) =>
    defineMiddlewares({
      routes: Object.entries(matchers).map(([name, matcher]) => ({
        matcher,
        middlewares: [
          handler(({ req, next }) => {
            seen[name] = req.params.owner ?? true
            return next()
          }),
        ],
      })),
    })
  /** `serve` gives the notes that its answer calls for, or nothing if it served nothing. */
  async function check(targets, serve) {
    const missed = []
    let served = 0
    for (const target of targets) {
      seen = {}
      const needed = await serve(target)
      if (!needed) continue
      served++
      if (Object.entries(needed).some(([name, value]) => seen[name] !== value)) {
        missed.push({ target, needed, seen })
      }
    }
    expect(missed).toEqual([])
    expect(served).toBeGreaterThan(targets.length / 10)
  }
  return { guards, check }
}

describe.each(frameworks)('files on $name', (framework) => {
  const { start } = toolsFor(framework)
  const files = filesIn(framework, root)
  const paths = ['private/f.txt', 'private/f.txt', ...OWNERS.map((owner) => `of/${owner}/f.txt`)]

  test.each([
    ['at the root', '', '', (app, guards) => app.use(guards).use(files)],
    ['below a mount', '/s', '', (app, guards) => mountAt(framework, app, '/s', guards, files)],
    ['below a mount/', '/s', '', (app, guards) => mountAt(framework, app, '/s/', guards, files)],
    [
      'above a mount/',
      '/s',
      '/s',
      (app, guards) => mountAt(framework, app.use(guards), '/s/', files),
    ],
  ])('with guards %s', async (_name, prefix, above, build) => {
    const { guards, check } = witness(framework)
    const matchers = {
      private: `${above}/private/*`,
      owner: `${above}/of/:owner/*`,
      regExp: new RegExp(`^${above}/of/(?<owner>[^/]+)/`),
    }
    const { ask } = await start((app) => build(app, guards(matchers)), { scoped: false })
    await check(targetsFor(paths, prefix), async (target) => {
      const { status, text } = await ask(target)
      if (status !== 200) return undefined
      const [top, owner] = text.split('/')
      return top === 'private' ? { private: true } : { owner, regExp: owner }
    })
  })
})

describe.each(koaRouters)('routes on $name', ({ Router }) => {
  const framework = koas.at(-1)
  const { start } = toolsFor(framework)
  const paths = [...OWNERS, 'a+b', 'a%2Fb', 'a%2Bb', 'a+%zz'].map((owner) => `of/${owner}/keys`)

  test.each([
    ['in sight', (routes) => routes],
    ['behind koa-mount', (routes) => koaMount('/', [routes])],
  ])('%s', async (_name, place) => {
    const { guards, check } = witness(framework)
    const inner = new Router()
      .use(guards({ inner: '/keys' }))
      .get('/keys', (ctx) => Object.assign(ctx, { body: ctx.params.owner }))
    const outer = new Router({ prefix: '/of' })
      .use(guards({ outer: '/:owner/*' }))
      .use('/:owner', inner.routes())
    const { ask } = await start(
      (app) => app.use(guards({ app: '/of/:owner/keys' })).use(place(outer.routes())),
      { scoped: false },
    )
    await check(targetsFor(paths), async (target) => {
      const { status, text } = await ask(target)
      return status === 200 && { app: text, outer: text, inner: text }
    })
  })
})

test.each(expresses)('express-ws on $name', async (framework) => {
  const { guards, check } = witness(framework)
  const connect = await serveSockets(framework, (app, { applyTo }) => {
    const router = framework.createRouter()
    applyTo(router)
    router.use(guards({ inner: '/:owner' }))
    router.ws('/:owner', (socket, req) => socket.send(req.params.owner))
    app.use(guards({ app: '/of/:owner', regExp: /^\/of\/(?<owner>[^/]+)$/ })).use('/of', router)
  })
  await check(targetsFor([...OWNERS, 'a%2Fb'].map((owner) => `of/${owner}`)), async (target) => {
    const text = await connect(target)
    return text !== 'closed' && { app: text, regExp: text, inner: text }
  })
})
