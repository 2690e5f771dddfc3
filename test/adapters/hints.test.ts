// What was built for a hint changes no reply until the hint is read.
import { asAsync, asFunction } from '@scopewire/core'
import { describe, expect, test } from 'vitest'
import { frameworks } from './frameworks.js'
import { appOn, failing, withTransaction } from './support/app.js'

describe.each(frameworks)('$name', (framework) => {
  const boom = new Error('boom')

  function serving(handler, hooks?) {
    const transaction = withTransaction(hooks)
    transaction.container.register({
      report: asAsync(async ({ tx }) => tx).scoped(),
      api: asFunction((deps) => ({ report: () => deps.report })).scoped(),
    })
    const site = appOn(framework, transaction.container)
    site.router.get(
      '/',
      site.tracked(async (view) => handler(view, await view.scope.resolveAsync('api'))),
    )
    return { ...site, ...transaction }
  }

  test('an unread commit that fails is only reported', async () => {
    const site = serving(({ reply }) => reply('done'), { commit: failing(boom) })
    expect(await site.fetch()).toMatchObject({ status: 200, text: 'done' })
    expect(await site.disposed).toMatchObject({ ok: false, committed: false })
    expect(site.reported).toEqual([boom])
  })

  test('once read, it fails the request', async () => {
    const site = serving(({ reply }, api) => reply(`${api.report().use()}`), {
      commit: failing(boom),
    })
    expect((await site.fetch()).status).toBe(500)
  })

  test.each([
    [false, 200],
    [true, 500],
  ])('an error that is answered with 200. Read: %s', async (isRead, status) => {
    const site = serving((_view, api) => {
      if (isRead) api.report()
      throw Object.assign(new Error('fall back'), { status: 200 })
    })
    expect((await site.fetch()).status).toBe(status)
    await site.disposed
    expect(site.log).toEqual(['dispose'])
  })
})
