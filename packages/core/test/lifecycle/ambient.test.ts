import { asAsync, asFunction, asInput } from '@scopewire/core'
import { asCurrent, currentScope, runInScope } from '@scopewire/core/ambient'
import { expect, it } from 'vitest'
import { failure, fresh, settle, wire } from '../container/helpers.js'

const app = (more = {}) => wire({ user: asInput(), getUser: asCurrent('user'), ...more })
const asAnn = (root, fn) => runInScope(root.createScope().registerValue({ user: 'ann' }), fn)

it('makes a job current where a scope is, for its hooks and callbacks too', async () => {
  const [root, seen] = [app(), []]
  const look = () => seen.push(root.cradle.getUser())
  await asAnn(root, async () => {
    const elsewhere = settle()
    await root.withScope({ user: 'bob' }, async (scope) => {
      scope.build(fresh().committer(look).disposer(look))
      scope.afterCommit(look)
      scope.waitUntil(elsewhere)
      await null
      look()
    })
    look()
  })
  expect(seen).toEqual(['bob', 'bob', 'bob', 'bob', 'ann'])
})

it('leaves a job without one where no scope is current', async () => {
  expect((await failure(app().withScope({}, currentScope))).code).toBe('NO_SCOPE')
})

it("keeps the current scope from a second container's singleton", async () => {
  const second = wire({ cache: asAsync(() => settle().then(currentScope)).singleton() })
  expect((await asAnn(app(), () => failure(second.resolveAsync('cache')))).code).toBe('NO_SCOPE')
})

it.each([asFunction, asAsync])('lets a singleton run a job of its own (%#)', async (as) => {
  const root = app()
  const warmUp = ({ getUser }) =>
    root.withScope({ user: 'system' }, (job) => runInScope(job, getUser))
  root.register({ cache: as(warmUp).singleton() })
  expect(await asAnn(root, () => root.resolveAsync('cache'))).toBe('system')
})
