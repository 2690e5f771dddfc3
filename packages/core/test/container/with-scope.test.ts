import { asInput, createContainer } from '@scopewire/core'
import { describe, expect, it } from 'vitest'
import { deferred, failure, fresh, quietConsole, settle, wire } from './helpers.js'

function app() {
  const log = []
  const tx = fresh()
    .scoped()
    .committer(() => log.push('commit'))
    .disposer((_tx, outcome) => log.push(outcome))
  return { log, container: wire({ tx, user: asInput() }) }
}
const COMMITTED = ['commit', { ok: true, committed: true, aborted: false }]
const ROLLED_BACK = { ok: false, committed: false, aborted: false }

it('supplies inputs, commits, disposes and returns the result', async () => {
  const { log, container } = app()
  expect(
    await container.withScope({ user: 'ada' }, async ({ cradle }) => cradle.tx && cradle.user),
  ).toBe('ada')
  expect(log).toEqual(COMMITTED)
})

it.each([[new Error('no')], [undefined]])(
  'rolls back and rejects when the job throws %s',
  async (error) => {
    const { log, container } = app()
    expect(
      await failure(container.withScope({}, ({ cradle }) => cradle.tx && Promise.reject(error))),
    ).toBe(error)
    expect(log).toStrictEqual([{ ...ROLLED_BACK, error }])
  },
)

it('returns the result uncommitted after rollback()', async () => {
  const { log, container } = app()
  expect(
    await container.withScope({}, (scope) => {
      scope.resolve('tx')
      scope.rollback()
      return 1
    }),
  ).toBe(1)
  expect(log).toEqual([ROLLED_BACK])
})

it("rejects with a failed commit, and logs a disposer's failure after it", async () => {
  const printed = quietConsole()
  const tx = fresh()
    .committer(() => Promise.reject(new Error('conflict')))
    .disposer(() => Promise.reject(new Error('gone')))
  await expect(createContainer().withScope({}, (scope) => scope.build(tx))).rejects.toThrow(
    'conflict',
  )
  expect(printed.mock.calls[0][0].errors[0].message).toBe('gone')
})

it('closes a nested job first, even one that nobody awaited', async () => {
  const { log, container } = app()
  await container.withScope({ user: 'ada' }, (scope) => {
    scope.resolve('tx')
    scope.withScope({}, (inner) => settle().then(() => log.push(inner.cradle.user)))
  })
  expect(log).toEqual(['ada', ...COMMITTED])
})

describe('waitUntil', () => {
  it('keeps a job open and uncommitted, also for work added meanwhile', async () => {
    const { log, container } = app()
    await container.withScope({}, (scope) => {
      scope.waitUntil(
        settle().then(() => scope.waitUntil(settle().then(() => scope.resolve('tx')))),
      )
    })
    expect(log).toEqual(COMMITTED)
  })

  it('fails the job when the work fails', async () => {
    const { log, container } = app()
    const error = new Error('no')
    expect(
      await failure(
        container.withScope({}, (scope) =>
          scope.waitUntil(scope.cradle.tx && Promise.reject(error)),
        ),
      ),
    ).toBe(error)
    expect(log).toEqual([{ ...ROLLED_BACK, error }])
  })

  it('logs work that fails once the job has committed', async () => {
    const [printed, error] = [quietConsole(), new Error('no')]
    await createContainer().withScope({}, (scope) =>
      scope.build(
        fresh().committer(() => scope.waitUntil(settle().then(() => Promise.reject(error)))),
      ),
    )
    expect(printed).toHaveBeenCalledExactlyOnceWith(error)
  })

  it('holds a hand-made scope, whose failure is logged and reaches the outcome', async () => {
    const [printed, error, work] = [quietConsole(), new Error('no'), deferred()]
    const { log, container } = app()
    const scope = container.createScope()
    scope.waitUntil(work.promise)
    const disposing = scope.dispose()
    await settle()
    scope.resolve('tx')
    work.reject(error)
    await disposing
    expect(log).toEqual([{ ...ROLLED_BACK, error }])
    expect(printed).toHaveBeenCalledExactlyOnceWith(error)
  })
})
