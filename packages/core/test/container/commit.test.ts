import { DisposedError } from '@scopewire/core'
import { expect, it } from 'vitest'
import { deferred, failure, fresh, settle, wire } from './helpers.js'

function app(log, commits = {}) {
  const unit = (name) =>
    fresh()
      .scoped()
      .committer(() => {
        log.push(`commit ${name}`)
        return commits[name]?.()
      })
      .disposer((_value, outcome) => log.push({ name, ...outcome }))
  return wire({ a: unit('a'), b: unit('b').needs('a'), c: unit('c').needs('b') })
}

function opened(commits) {
  const log = []
  const scope = app(log, commits).createScope()
  scope.resolve('c')
  return { log, scope }
}

const outcomes = (outcome) => [...'cba'].map((name) => ({ name, aborted: false, ...outcome }))

it('runs hooks once and one at a time, dependents first, before any disposer', async () => {
  const gate = deferred()
  const { log, scope } = opened({ c: () => gate.promise })
  const all = Promise.all([scope.commit(), scope.commit(), scope.dispose()])
  await settle()
  expect(log).toEqual(['commit c'])
  gate.resolve()
  await all
  expect(log).toStrictEqual([
    'commit c',
    'commit b',
    'commit a',
    ...outcomes({ ok: true, committed: true }),
  ])
})

it.each([
  [
    'throws',
    (error) => {
      throw error
    },
  ],
  ['rejects', (error) => Promise.reject(error)],
])('stops for good at the first hook that %s', async (_how, fail) => {
  const error = new Error('conflict')
  const { log, scope } = opened({ b: () => fail(error) })
  expect(await failure(scope.commit())).toBe(error)
  expect(await failure(scope.commit())).toBe(error)
  await scope.dispose()
  expect(log).toEqual([
    'commit c',
    'commit b',
    ...outcomes({ ok: false, error }).map((o) => ({ ...o, committed: o.name === 'c' })),
  ])
})

it('rolls back when disposed without a commit, and refuses one afterwards', async () => {
  const { log, scope } = opened()
  await scope.dispose()
  await expect(scope.commit()).rejects.toThrow(DisposedError)
  expect(log).toStrictEqual(outcomes({ ok: false, committed: false }))
})

it('commits nothing after rollback()', async () => {
  const { log, scope } = opened()
  scope.rollback()
  await scope.commit()
  await scope.dispose()
  expect(log).toStrictEqual(outcomes({ ok: false, committed: false }))
})

it.each([true, false])(
  'leaves what is built after a commit to the next one (%s)',
  async (again) => {
    const log = []
    const scope = app(log).createScope()
    scope.resolve('a')
    await scope.commit()
    scope.resolve('b')
    if (again) await scope.commit()
    await scope.dispose()
    expect(log.slice(-2)).toMatchObject([
      { ok: again, committed: again },
      { ok: again, committed: true },
    ])
  },
)

it('commits what a hook builds before the instances that it depends on', async () => {
  const log = []
  const scope = app(log).createScope()
  scope
    .register({
      events: fresh()
        .needs('a')
        .committer(() => scope.resolve('b')),
    })
    .resolve('events')
  await scope.commit()
  expect(log).toEqual(['commit b', 'commit a'])
})

it('never says ok to an instance that a disposer built too late to commit', async () => {
  const log = []
  await app(log).withScope({}, (scope) => scope.build(fresh().disposer(() => scope.resolve('a'))))
  expect(log).toEqual([{ name: 'a', ok: false, committed: false, aborted: false }])
})

it('rejects a commit that a timed-out dispose() cut short', async () => {
  const gate = deferred()
  const { log, scope } = opened({ c: () => gate.promise })
  const committing = failure(scope.commit())
  await scope.dispose({ timeoutMs: 0 })
  gate.resolve()
  expect(await committing).toBeInstanceOf(DisposedError)
  expect(log).toEqual(['commit c', ...outcomes({ ok: false, committed: false, aborted: true })])
})
