import { asAsync, asFunction, createContainer, DisposedError } from '@scopewire/core'
import { describe, expect, it } from 'vitest'
import { deferred, failure, fresh, settle, wire } from '../container/helpers.js'

it("commits what a commit hook's waitUntil builds, in a job", async () => {
  const log = []
  const root = wire({ row: fresh().committer(() => log.push('row')) })
  await root.withScope({}, (scope) =>
    scope.build(fresh().committer(() => scope.waitUntil(settle().then(() => scope.cradle.row)))),
  )
  expect(log).toEqual(['row'])
})

it('rejects a job whose late commit hook fails', async () => {
  const error = new Error('conflict')
  const root = wire({ row: fresh().committer(() => Promise.reject(error)) })
  const job = root.withScope({}, (scope) =>
    scope.build(fresh().committer(() => scope.waitUntil(settle().then(() => scope.cradle.row)))),
  )
  expect(await failure(job)).toBe(error)
})

it('rejects a job that shutdown has vetoed, while the scopes below are still closing', async () => {
  const [log, work, closing] = [[], deferred(), deferred()]
  const root = createContainer()
  const job = failure(
    root.withScope({}, (scope) => {
      scope.build(fresh().committer(() => log.push('commit')))
      scope.withScope({}, (inner) => inner.build(fresh().disposer(() => closing.promise)))
      return work.promise
    }),
  )
  const disposing = root.dispose({ timeoutMs: 0 })
  await new Promise((resolve) => setTimeout(resolve, 5))
  work.resolve()
  await settle()
  closing.resolve()
  await disposing
  expect(await job).toBeInstanceOf(DisposedError)
  expect(log).toEqual([])
})

describe.each(['commit', 'dispose'])('a commit hook that awaits %s()', (method) => {
  const hooks = {
    'at once': (scope) => scope[method](),
    'after an await': async (scope) => {
      await settle()
      await scope[method]()
    },
    'in a then': (scope) => settle().then(() => scope[method]()),
    'through a helper': async (scope) => {
      const helper = async () => {
        await settle()
        await Promise.all([scope[method]()])
      }
      await helper()
    },
  }

  it.each(Object.entries(hooks))('%s gets an error', async (_when, hook) => {
    for (const first of [() => {}, settle]) {
      const job = createContainer().withScope({}, (scope) => {
        scope.build(fresh().committer(() => hook(scope)))
        scope.build(fresh().committer(first))
      })
      expect((await failure(job)).code).toBe('SELF_WAIT')
    }
  })
})

it("lets any other caller join a commit in a later tick, another scope's hook too", async () => {
  const [root, gate] = [createContainer(), deferred()]
  const [scope, other] = [root.createScope(), root.createScope()]
  scope.build(fresh().committer(() => gate.promise))
  other.build(fresh().committer(() => settle().then(() => scope.commit())))
  const first = scope.commit()
  await settle()
  const all = Promise.all([first, scope.commit(), other.commit()])
  await settle().then(settle)
  gate.resolve()
  await expect(all).resolves.toHaveLength(3)
})

it.each([true, false])('commits what a hint built only if it is read (%s)', async (reads) => {
  const log = []
  const lock = asAsync(async () => 'lock')
    .scoped()
    .committer(() => log.push('commit'))
  const service = asFunction((deps) => () => deps.lock)
  await wire({ lock, service }).withScope({}, async (scope) => {
    const read = await scope.resolveAsync('service')
    if (reads) read()
  })
  expect(log).toEqual(reads ? ['commit'] : [])
})
