import { describe, expect, test } from 'vitest'
import { frameworks, koas } from './frameworks.js'
import { aborted, appOn, failing, withTransaction } from './support/app.js'
import { checkpoint, turns } from './support/timing.js'

describe.each(frameworks)('$name', (framework) => {
  const { scopePerRequest } = framework.adapter
  const boom = new Error('boom')

  /** Builds `tx` in both containers, the outer one's first unless told. */
  function setUp(handler, { outerHooks, innerHooks, innerFirst = false } = {}) {
    const [outer, inner] = [withTransaction(outerHooks), withTransaction(innerHooks)]
    const site = appOn(framework, outer.container)
    const options = { onError: (error) => site.reported.push(error), abortGraceMs: 600_000 }
    const scopes = []
    const note = site.plain(({ scope, next }) => scopes.push(scope) && next())
    const run = site.tracked((view) => {
      for (const scope of innerFirst ? scopes.toReversed() : scopes) scope.resolve('tx')
      return handler(view)
    })
    site.router.get('/', note, scopePerRequest(inner.container, options), note, run)
    const committed = async () => [
      (await outer.disposed).committed,
      (await inner.disposed).committed,
    ]
    return { ...site, outer, inner, committed }
  }
  const done = ({ reply }) => reply('done')

  describe.each([false, true])('inner built first: %s', (innerFirst) => {
    test('both commit before the reply', async () => {
      const site = setUp(done, { innerFirst })
      expect((await site.fetch()).text).toBe('done')
      expect([site.outer.log[0], site.inner.log[0]]).toEqual(['commit', 'commit'])
    })

    test.each(['outerHooks', 'innerHooks'])('a failure in %s gives 500', async (which) => {
      const site = setUp(done, { innerFirst, [which]: { commit: failing(boom) } })
      expect(await site.fetch()).toMatchObject({ status: 500, text: 'handled: boom' })
      expect((await site.committed())[which === 'outerHooks' ? 0 : 1]).toBe(false)
    })
  })

  test('an error rolls both back', async () => {
    const site = setUp(failing(boom))
    await site.fetch()
    expect(await site.committed()).toEqual([false, false])
    expect(site.handled).toEqual([boom])
  })

  test('the outer scope closes after the inner', async () => {
    const dispose = () => turns().then(() => site.outer.log.push('inner closed'))
    const site = setUp(done, { innerHooks: { dispose } })
    await site.fetch()
    await site.outer.disposed
    expect(site.outer.log).toEqual(['commit', 'inner closed', 'dispose'])
  })

  test('neither waits out the grace once the handler has settled', async () => {
    const site = setUp(async ({ scope }) => client.leave() && aborted(scope))
    const client = await site.send()
    expect(await site.committed()).toEqual([false, false])
  })

  test("a shutdown of one cuts a reply that the other's commit holds", async () => {
    const commit = checkpoint()
    const site = setUp(({ reply }) => reply('', 204), { innerHooks: { commit: commit.pass } })
    const client = await site.send()
    await commit.reached
    await site.outer.container.dispose({ timeoutMs: 0 })
    commit.open()
    expect((await client.done).complete).toBe(false)
    expect((await site.outer.disposed).committed).toBe(false)
  })
})

describe.each(koas)('$name', (framework) => {
  test('middleware above the inner container gets its own scope back', async () => {
    const site = appOn(framework, withTransaction().container)
    const compare = async (ctx, next) => {
      const before = ctx.state.container
      await next()
      ctx.body = [ctx.state.container === before]
    }
    site.router.get('/', compare, framework.adapter.scopePerRequest(withTransaction().container))
    expect((await site.fetch()).text).toBe('[true]')
  })
})
