// The commit hooks and disposers of what was built for a hint.
import { asAsync, asFunction, asTransaction } from '@scopewire/core'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { deferred, failure, fresh, quietConsole, settle, wire } from './helpers.js'

const api = asFunction((deps) => ({ rare: () => deps.report }))
const report = asAsync(async ({ draft }) => ({ draft })).scoped()
const unread = (job) => job.resolveAsync('api').then(() => 'done')
const read = async (job) => (await job.resolveAsync('api')).rare()
const down = new Error('down')

describe.each([
  [
    'throws',
    () => {
      throw down
    },
  ],
  ['rejects', () => Promise.reject(down)],
])('a hook that %s', (_how, fail) => {
  describe.each([
    ["the provider's disposer", { draft: fresh(), report: report.disposer(fail) }],
    ["a dependency's disposer", { draft: fresh().scoped().disposer(fail), report }],
    ["a transient's disposer", { draft: fresh().disposer(fail), report }],
    ["a dependency's committer", { draft: fresh().scoped().committer(fail), report }],
    ["a transient's committer", { draft: fresh().committer(fail), report }],
  ])('%s', (_which, services) => {
    it('is reported if nobody has read the hint', async () => {
      const logged = quietConsole()
      expect(await wire({ ...services, api }).withScope({}, unread)).toBe('done')
      expect(logged.mock.calls).toEqual([[down]])
    })

    it('fails the job if somebody has', async () => {
      const error = await failure(wire({ ...services, api }).withScope({}, read))
      expect(error.errors?.[0] ?? error).toBe(down)
    })
  })

  it("doesn't fail shutdown, for an unread singleton", async () => {
    const logged = quietConsole()
    const root = wire({ draft: fresh(), report: report.singleton().disposer(fail), api })
    await unread(root)
    await root.dispose()
    expect(logged.mock.calls).toEqual([[down]])
  })

  it('stops no other commit, and its own disposer is told', async () => {
    quietConsole()
    const log = []
    const note = (name) => (_value, outcome) => log.push([name, outcome.ok, outcome.committed])
    const root = wire({
      orders: fresh().scoped().committer(settle).disposer(note('orders')),
      draft: fresh().scoped().committer(fail).disposer(note('draft')),
      report,
      api,
    })
    await root.withScope({}, (job) => job.resolve('orders') && unread(job))
    expect(log).toEqual([
      ['draft', false, false],
      ['orders', true, true],
    ])
  })

  describe.each([
    ['a transaction', (job) => job.resolveAsync('tx')],
    ['a callback', (job) => job.afterCommit(settle)],
  ])('fails the commit where %s may rest on it', (_what, use) => {
    it.each(['before', 'after'])('that came %s it', async (when) => {
      const tx = asTransaction(() => (run) => run({}))
      const root = wire({ tx, draft: fresh().scoped().committer(fail), report, api })
      const job = async (scope) => {
        if (when === 'before') await use(scope)
        await unread(scope)
        if (when === 'after') await use(scope)
      }
      expect(await failure(root.withScope({}, job))).toBe(down)
    })
  })
})

it.each(['committer', 'disposer'])('an unread %s holds a job for 30 s at most', async (hook) => {
  const logged = quietConsole()
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const draft = fresh()[hook](() => deferred().promise)
  const ended = vi.fn()
  wire({ draft, report, api }).withScope({}, unread).then(ended)
  await vi.advanceTimersByTimeAsync(29_999)
  expect(ended).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(1)
  expect(ended).toHaveBeenCalledWith('done')
  expect(logged.mock.calls[0][0]).toMatchObject({ code: 'DISPOSE_TIMEOUT', path: ['draft'] })
})

describe('after an early commit', () => {
  const byDependency = async (job) => job.resolve('draft')
  const byProvider = async (job) => (await job.resolveAsync('report')).draft
  const byHint = async (job) => (await read(job)).draft
  const saving = (saved) =>
    asFunction(() => [])
      .scoped()
      .committer((rows) => saved.push(...rows))

  describe.each([
    ['no callback', () => {}],
    ['a callback', (job) => job.afterCommit(settle)],
  ])('in a unit with %s', (_what, begin) => {
    it.each([byDependency, byProvider, byHint])('a later write commits: %o', async (draftOf) => {
      const saved = []
      await wire({ draft: saving(saved), report, api }).withScope({}, async (job) => {
        begin(job)
        await unread(job)
        await job.commit()
        ;(await draftOf(job)).push('row')
      })
      expect(saved).toEqual(['row'])
    })

    it('so it does if the provider was still being built', async () => {
      const saved = []
      const slow = asAsync(({ draft }) => settle().then(() => ({ draft }))).scoped()
      await wire({ draft: saving(saved), report: slow, api }).withScope({}, async (job) => {
        begin(job)
        const building = unread(job)
        await job.commit()
        ;(await byProvider(job)).push('row')
        await building
      })
      expect(saved).toEqual(['row'])
    })
  })

  it('what was built is not built again, and its failure counts once it is read', async () => {
    const open = vi.fn(() => ({}))
    const draft = asFunction(open)
      .scoped()
      .committer(() => Promise.reject(down))
    const job = async (scope) => {
      const { rare } = await scope.resolveAsync('api')
      await scope.commit()
      expect(rare().draft).toBe(scope.resolve('draft'))
    }
    expect(await failure(wire({ draft, report, api }).withScope({}, job))).toBe(down)
    expect(open).toHaveBeenCalledTimes(1)
  })

  it('an unread transaction makes way for a new one', async () => {
    const log = []
    let count = 0
    const begin = (use, id) => use({ id }).then(() => log.push(id))
    const root = wire({ report: asTransaction(() => (use) => begin(use, ++count)), api })
    const job = async (scope) => {
      await unread(scope)
      await scope.commit()
      return scope.resolveAsync('report')
    }
    expect([await root.withScope({}, job), log]).toEqual([{ id: 2 }, [1, 2]])
  })

  it("a hand-made scope's callback runs, though a hint is unread", async () => {
    const scope = wire({ draft: fresh().scoped().committer(settle), report, api }).createScope()
    const callback = vi.fn()
    await unread(scope)
    await scope.commit()
    scope.afterCommit(callback)
    await scope.dispose()
    expect(callback).toHaveBeenCalledTimes(1)
  })

  it('a callback can still read the hint', async () => {
    const seen = []
    const draft = fresh().scoped().committer(settle)
    await wire({ draft, report, api }).withScope({}, async (job) => {
      const { rare } = await job.resolveAsync('api')
      job.afterCommit(() => seen.push(rare()))
    })
    expect(seen).toEqual([{ draft: {} }])
  })
})

it.each([
  ['commits', () => {}, 1],
  ['is rolled back', (job) => job.rollback(), 0],
  ['is rolled back after a commit', (job) => job.commit().then(() => job.rollback()), 0],
])('what an unread provider was given follows a job that %s', async (_how, end, commits) => {
  const commit = vi.fn()
  const root = wire({ draft: fresh().scoped().committer(commit), report, api })
  await root.withScope({}, (job) => unread(job).then(() => end(job)))
  expect(commit).toHaveBeenCalledTimes(commits)
})

it("a singleton's disposer fails shutdown if it was read before restore()", async () => {
  const failing = report.singleton().disposer(() => Promise.reject(down))
  const root = wire({ draft: fresh(), report: failing, api })
  const { rare } = await root.resolveAsync('api')
  root.save()
  rare()
  await root.restore()
  expect((await failure(root.dispose())).errors).toEqual([down])
})

it('a failed singleton gives its cause while another request tries it again', async () => {
  const connect = vi.fn().mockRejectedValueOnce(down).mockReturnValue(settle())
  const root = wire({ report: asAsync(() => connect()).singleton(), api })
  const first = await root.createScope().resolveAsync('api')
  const second = root.createScope().resolveAsync('api')
  expect(first.rare).toThrow(down)
  await second
  expect(first.rare).not.toThrow()
})
