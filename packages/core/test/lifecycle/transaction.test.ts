import { asFunction, asTransaction, asValue, DisposedError } from '@scopewire/core'
import { graphOf } from '@scopewire/core/inspect'
import { afterEach, describe, expect, it, vi } from 'vitest'
import {
  deferred,
  failure,
  fresh,
  logged,
  quietConsole,
  settle,
  thrown,
  wire,
} from '../container/helpers.js'
import { database, withDatabase, write } from './support.js'

afterEach(() => vi.useRealTimers())

const boom = new Error('boom')
const never = () => new Promise(() => {})
const jobWith = (runner, fn = (scope) => scope.resolveAsync('tx')) =>
  wire({ tx: asTransaction(() => runner) }).withScope({}, fn)

it('commits after its dependents, and ends before any disposer', async () => {
  const { db, root } = withDatabase()
  const outbox = asFunction(({ tx }) => tx)
    .committer((tx) => tx.write('event'))
    .disposer((tx, { ok }) => db.log.push([ok, thrown(() => tx.write('late')).message]))
  await root.withScope({}, (scope) => scope.buildAsync(outbox))
  expect(db.rows).toEqual(['event'])
  expect(db.log).toEqual(['COMMIT', [true, 'The transaction has ended']])
})

it.each([
  ['a throw', () => Promise.reject(boom)],
  ['rollback()', (scope) => scope.rollback() ?? write(scope, 'still open')],
])('rolls back after %s, before any disposer', async (_how, end) => {
  const { db, root } = withDatabase()
  const job = root.withScope({}, async (scope) => {
    await write(scope, 1)
    scope.build(logged(db.log, 'disposer'))
    await end(scope)
  })
  await job.catch((error) => expect(error).toBe(boom))
  expect(db).toMatchObject({ rows: [], log: ['ROLLBACK', 'disposer'], open: 0 })
})

it('frees its connection at commit()', async () => {
  const { db, root } = withDatabase()
  const scope = root.createScope()
  await write(scope, 1)
  await scope.commit()
  expect(db).toMatchObject({ rows: [1], open: 0 })
})

describe('waitUntil never holds it open', () => {
  it.each([
    ['commits', () => {}, ['outer', 'job']],
    ['rolls back', () => Promise.reject(boom), ['job']],
  ])('in a job that %s', async (_how, end, rows) => {
    const { db, root } = withDatabase({ size: 1 })
    const job = root.withScope({}, async (scope) => {
      await write(scope, 'outer')
      scope.waitUntil(scope.withScope({}, (inner) => write(inner, 'job')))
      await end()
    })
    await job.catch((error) => expect(error).toBe(boom))
    expect(db).toMatchObject({ rows, open: 0 })
  })

  it('in a hand-made scope that is disposed', async () => {
    const { db, root } = withDatabase({ size: 1 })
    const scope = root.createScope()
    await write(scope, 'outer')
    scope.waitUntil(scope.withScope({}, (inner) => write(inner, 'job')))
    await scope.dispose()
    expect(db).toMatchObject({ rows: ['job'], open: 0 })
  })

  it('and its later failure goes to the console', async () => {
    const [{ db, root }, printed] = [withDatabase(), quietConsole()]
    const result = await root.withScope({}, async (scope) => {
      await write(scope, 1)
      scope.waitUntil(settle().then(() => Promise.reject(boom)))
      return 'done'
    })
    expect([result, db.rows, printed.mock.calls]).toEqual(['done', [1], [[boom]]])
  })

  it('unless it was first built by that work', async () => {
    const { db, root } = withDatabase()
    const work = (scope) =>
      write(scope, 1)
        .then(settle)
        .then(() => write(scope, 2))
    await root.withScope({}, (scope) => scope.waitUntil(settle().then(() => work(scope))))
    expect(db.rows).toEqual([1, 2])
  })
})

describe('a runner', () => {
  it.each([
    ['throws', vi.fn().mockThrow(boom), /boom/],
    ['rejects', () => Promise.reject(boom), /boom/],
    ['never calls use', async () => {}, /never given to use/],
    ['is no function', { query() {} }, /expects a runner.*got object/],
  ])('that %s fails the build', async (_how, runner, message) => {
    expect((await failure(jobWith(runner))).message).toMatch(message)
  })

  it.each([
    ["doesn't await use", async (use) => void use({}), /ended before/],
    ['times out', (use) => Promise.race([use({}), Promise.reject(boom)]), /boom/],
    ['calls use twice', (use) => Promise.allSettled([use({}), use({})]), /begun twice/],
    ['tries again by itself', (use) => use({}).then(() => use({}).catch(() => {})), /begun twice/],
    ['fails at COMMIT', (use) => use({}).then(() => Promise.reject(boom)), /boom/],
  ])('that %s fails the commit', async (_how, runner, message) => {
    const job = jobWith(runner, (scope) => scope.resolveAsync('tx').then(settle))
    expect((await failure(job)).message).toMatch(message)
  })

  it("has a failed rollback reported, beside the job's own error", async () => {
    const [printed, lost] = [quietConsole(), new Error('lost')]
    const runner = (use) => use({}).catch(() => Promise.reject(lost))
    const job = jobWith(runner, (scope) =>
      scope.resolveAsync('tx').then(() => Promise.reject(boom)),
    )
    expect(await failure(job)).toBe(boom)
    expect(printed.mock.calls).toEqual([[lost]])
  })

  it.each([
    ['is stuck', never, ['pool']],
    ['works', (log) => log.push('ROLLBACK'), ['ROLLBACK', 'pool']],
  ])('whose rollback %s lets a shutdown that timed out go on', async (_how, rollBack, expected) => {
    const log = []
    const root = wire({
      pool: logged(log, 'pool').singleton(),
      tx: asTransaction(
        ({ pool }) =>
          (use) =>
            use(pool).catch(() => settle().then(() => rollBack(log))),
      ),
    })
    root.withScope({}, (scope) => scope.resolveAsync('tx').then(never))
    await settle()
    await root.dispose({ timeoutMs: 0 })
    expect(log).toEqual(expected)
  })
})

describe('waiting for a connection', () => {
  it('times out with a 503 that names an enclosing scope, and frees one that comes late', async () => {
    const { db, root } = withDatabase({ size: 1, beginTimeoutMs: 50 })
    const errors = await root.withScope({}, async (scope) => {
      await write(scope, 1)
      return Promise.all(
        [scope, root].map((by) => failure(by.withScope({}, (job) => write(job, 2)))),
      )
    })
    for (const error of errors)
      expect(error).toMatchObject({ code: 'TRANSACTION_TIMEOUT', status: 503 })
    expect(errors.map(({ message }) => message.includes('enclosing scope holds "tx"'))).toEqual([
      true,
      false,
    ])
    await vi.waitFor(() => expect(db).toMatchObject({ rows: [1], open: 0 }))
  })

  it('ends at shutdown, and leaves no timer', async () => {
    vi.useFakeTimers()
    const root = wire({ tx: asTransaction(() => never) })
    const job = failure(root.withScope({}, (scope) => scope.resolveAsync('tx')))
    const disposing = root.dispose({ timeoutMs: 10 })
    await vi.advanceTimersByTimeAsync(10)
    await disposing
    expect(await job).toBeInstanceOf(DisposedError)
    expect(vi.getTimerCount()).toBe(0)
  })

  it('is rolled back if its scope is disposed meanwhile', async () => {
    const { db, root } = withDatabase()
    const scope = root.createScope()
    const building = failure(scope.resolveAsync('tx'))
    await scope.dispose()
    expect(await building).toBeInstanceOf(DisposedError)
    expect(db).toMatchObject({ log: ['ROLLBACK'], open: 0 })
  })
})

describe('the resolver', () => {
  const tx = asTransaction(() => database().run)

  it.each(['singleton', 'scoped', 'transient', 'disposer', 'committer', 'init'])(
    'refuses .%s()',
    (modifier) => expect(() => tx[modifier](() => {})).toThrow(`takes no .${modifier}()`),
  )

  it.each([
    () => asTransaction(1),
    () => asTransaction(() => {}, { timeout: 1 }),
    () => asTransaction(() => {}, { beginTimeoutMs: -1 }),
  ])('refuses bad arguments (%#)', (call) => expect(thrown(call).code).toBe('INVALID_ARGUMENT'))

  it.each([
    asTransaction((db) => db.run).args('db'),
    asTransaction((deps) => deps.db.run).needs('db'),
    asTransaction(({ own }) => own.run).inject((c) => ({ own: c.resolve('db') })),
    asTransaction(async ({ db, absent }) => absent ?? db.run).optional('absent'),
  ])('takes the dependency modifiers, under an interceptor too (%#)', async (resolver) => {
    const db = database()
    const root = wire({ db: asValue(db), tx: resolver })
    await root.withScope({}, (scope) => write(scope, 1))
    await root.intercept((_key, next) => next()).withScope({}, (scope) => write(scope, 2))
    expect(db.rows).toEqual([1, 2])
  })

  it('is validated and drawn as a scoped async provider', () => {
    const root = wire({ tx: asTransaction(({ db }) => db), cache: fresh().needs('tx').singleton() })
    const { nodes, problems } = graphOf(root)
    expect(nodes[0]).toMatchObject({ name: 'tx', kind: 'async', lifetime: 'SCOPED' })
    expect(problems.map(({ code }) => code)).toEqual(['MISSING_KEY', 'CAPTURED_DEPENDENCY'])
  })
})

describe('a nested job', () => {
  const outerJob = (root, fn) =>
    root.withScope({}, async (scope) => {
      await write(scope, 'outer')
      return fn(scope, scope.cradle.tx)
    })

  it('is independent unless it is given the transaction', async () => {
    const { db, root } = withDatabase()
    await failure(
      outerJob(root, (scope) =>
        scope.withScope({}, (job) => write(job, 'job')).then(() => Promise.reject(boom)),
      ),
    )
    expect(db.rows).toEqual(['job'])
  })

  const ways = {
    'on the scope': (scope, tx, fn) => scope.withScope({ tx }, fn),
    'on the root': (_scope, tx, fn, root) => root.withScope({ tx }, fn),
    'from a job that joined': (scope, tx, fn) =>
      scope.withScope({ tx }, (job) => job.withScope({}, fn)),
  }
  describe.each(Object.entries(ways))('that joins %s', (_how, join) => {
    it('commits with the outer unit, and so do its callbacks', async () => {
      const { db, root } = withDatabase({ size: 1 })
      const inner = async (job) => {
        await write(job, 'job')
        job.afterCommit(() => db.log.push('method'))
        job.cradle.afterCommit(() => db.log.push('service'))
      }
      await outerJob(root, (scope, tx) =>
        join(scope, tx, inner, root).then(() => db.log.push('joined')),
      )
      expect(db).toMatchObject({
        rows: ['outer', 'job'],
        log: ['joined', 'COMMIT', 'method', 'service'],
      })
    })

    it('fails the outer unit by failing, even if that is caught or not awaited', async () => {
      for (const awaited of [true, false]) {
        const { db, root } = withDatabase()
        const outer = outerJob(root, (scope, tx) => {
          const job = join(scope, tx, () => settle().then(() => Promise.reject(boom)), root).catch(
            () => {},
          )
          return awaited && job
        })
        expect(await failure(outer)).toBe(boom)
        expect(db).toMatchObject({ rows: [], open: 0 })
      }
    })

    it('vetoes the outer unit with rollback()', async () => {
      const { db, root } = withDatabase()
      await outerJob(root, (scope, tx) => join(scope, tx, (job) => job.rollback(), root))
      expect(db.log).toEqual(['ROLLBACK'])
    })
  })

  it.each(['commit', 'dispose'])('that joins is not cut in half by %s()', async (method) => {
    const { db, root } = withDatabase()
    const scope = root.createScope()
    const tx = await scope.resolveAsync('tx')
    const transfer = (job) =>
      write(job, 'debit')
        .then(settle)
        .then(settle)
        .then(() => write(job, 'credit'))
    await Promise.all([root.withScope({ tx }, transfer), scope[method]()])
    expect(db).toMatchObject({ rows: method === 'commit' ? ['debit', 'credit'] : [], open: 0 })
  })

  it('that joins and waits for the commit fails it in the end', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const { db, root } = withDatabase()
    const outer = failure(
      outerJob(root, (scope, tx) => scope.withScope({ tx }, () => scope.commit())),
    )
    await settle().then(settle)
    await vi.advanceTimersByTimeAsync(10_000)
    expect((await outer).message).toContain('was still running')
    expect(db).toMatchObject({ rows: [], open: 0 })
  })

  it("joins through an interceptor's stand-in", async () => {
    const { db, root } = withDatabase()
    root.intercept((key, next) => (key === 'tx' ? next().then((tx) => ({ ...tx })) : next()))
    await outerJob(root, (scope, tx) => scope.withScope({ tx }, (job) => job.rollback()))
    expect(db.log).toEqual(['ROLLBACK'])
  })

  it('joins through a decorator', async () => {
    const { db, root } = withDatabase()
    root.decorate('tx', (tx) => ({ ...tx }))
    await outerJob(root, (scope, tx) => scope.withScope({ tx }, (job) => job.rollback()))
    expect(db.log).toEqual(['ROLLBACK'])
  })

  it('that joins may not retry', async () => {
    const retry = { attempts: 2, when: () => true }
    const outer = outerJob(withDatabase().root, (scope, tx) =>
      scope.withScope({ tx }, () => {}, { retry }),
    )
    expect((await failure(outer)).message).toContain("can't retry")
  })
})

describe('retry', () => {
  const always = { retry: { attempts: 4, when: (error) => error === boom } }

  it('runs a fresh scope until its commit succeeds, and only that one has callbacks', async () => {
    const beforeCommit = vi.fn().mockRejectedValueOnce(boom).mockRejectedValueOnce(boom)
    const { db, root } = withDatabase({ beforeCommit, size: 1 })
    let runs = 0
    const outbox = asFunction(({ tx }) => tx).committer((tx) => tx.write('event'))
    const result = await root.withScope(
      { user: 'ann' },
      async (scope) => {
        await scope.buildAsync(outbox)
        await write(scope, `${scope.cradle.user} ${++runs}`)
        scope.afterCommit(() => db.log.push('mail'))
        return runs
      },
      always,
    )
    expect([result, db.rows]).toEqual([3, ['ann 3', 'event']])
    expect(db.log).toEqual(['ROLLBACK', 'ROLLBACK', 'COMMIT', 'mail'])
  })

  const independent = fresh().committer(() => {})
  it.each([
    ['at the last attempt', () => {}, 4],
    ['at an error that is not accepted', () => Promise.reject(new Error('other')), 1],
    ['once another hook has committed', (scope) => scope.build(independent), 1],
    [
      'once a nested job has committed',
      (scope) => scope.withScope({}, (job) => job.build(independent)),
      1,
    ],
  ])('stops %s', async (_when, more, runs) => {
    const { root } = withDatabase({ beforeCommit: () => Promise.reject(boom) })
    const fn = vi.fn((scope) => write(scope, 1).then(() => more(scope)))
    await failure(root.withScope({}, fn, always))
    expect(fn).toHaveBeenCalledTimes(runs)
  })

  it('stops once the job has committed by hand', async () => {
    const fn = vi.fn((scope) =>
      write(scope, 1)
        .then(() => scope.commit())
        .then(() => Promise.reject(boom)),
    )
    expect(await failure(withDatabase().root.withScope({}, fn, always))).toBe(boom)
    expect(fn).toHaveBeenCalledOnce()
  })

  it('goes on during shutdown, until that cuts it', async () => {
    const { root } = withDatabase()
    const fn = vi.fn().mockRejectedValueOnce(boom).mockResolvedValue('done')
    const [ends, endless] = [
      root.withScope({}, fn, always),
      failure(
        root.withScope({}, () => Promise.reject(boom), {
          retry: { ...always.retry, attempts: 1e6 },
        }),
      ),
    ]
    await root.dispose({ timeoutMs: 200 })
    expect([await ends, await endless]).toEqual(['done', boom])
  })

  it.each([
    { retries: 1 },
    { retry: 3 },
    { retry: { attempts: 0, when() {} } },
    { retry: { attempts: 2 } },
  ])('refuses %o', (options) =>
    expect(thrown(() => wire({}).withScope({}, () => {}, options)).code).toBe('INVALID_ARGUMENT'),
  )
})

describe('afterCommit', () => {
  it('runs one at a time, in order, despite failures, and withScope waits', async () => {
    const [{ db, root }, printed] = [withDatabase(), quietConsole()]
    const result = await root.withScope({}, async (scope) => {
      await write(scope, 1)
      scope.build(logged(db.log, 'disposer'))
      scope.afterCommit((given) => settle().then(() => db.log.push(given === scope)))
      scope.afterCommit(() => Promise.reject(boom))
      scope.cradle.afterCommit(() => scope.afterCommit(() => db.log.push('given later')))
      scope.afterCommit(() => db.log.push(db.open))
      return 'done'
    })
    expect([result, printed.mock.calls]).toEqual(['done', [[boom]]])
    expect(db.log).toEqual(['COMMIT', true, 0, 'given later', 'disposer'])
  })

  it.each([
    ['a throw', () => Promise.reject(boom)],
    ['rollback()', (scope) => scope.rollback()],
    ['a failed commit', (scope) => scope.build(fresh().committer(() => Promise.reject(boom)))],
  ])('never runs after %s, with or without a transaction', async (_how, end) => {
    const callback = vi.fn()
    for (const begin of [write, () => {}]) {
      const job = withDatabase().root.withScope({}, async (scope) => {
        scope.afterCommit(callback)
        await begin(scope, 1)
        await end(scope)
      })
      await job.catch((error) => expect(error).toBe(boom))
    }
    expect(callback).not.toHaveBeenCalled()
  })

  it.each([
    ['throws', {}, () => Promise.reject(boom)],
    ["can't commit", { beforeCommit: () => Promise.reject(boom) }, () => {}],
  ])(
    'that begins a transaction and %s stores nothing, and fails no job',
    async (_how, options, end) => {
      const [{ db, root }, printed] = [withDatabase(options), quietConsole()]
      await root.withScope({}, (scope) => scope.afterCommit(() => write(scope, 'half').then(end)))
      expect([db.rows, db.open, printed.mock.calls]).toEqual([[], 0, [[boom]]])
    },
  )

  it("doesn't hide the failure of another late commit hook", async () => {
    const row = fresh().committer(() => Promise.reject(boom))
    const job = wire({ row }).withScope({}, (scope) => {
      scope.afterCommit(() => {})
      scope.build(fresh().committer(() => scope.waitUntil(settle().then(() => scope.cradle.row))))
    })
    expect(await failure(job)).toBe(boom)
  })

  it('may dispose its own hand-made scope', async () => {
    const [scope, log] = [wire({}).createScope(), []]
    scope.build(logged(log, 'closed'))
    scope.afterCommit(() => scope.dispose())
    await scope.commit()
    await scope.dispose()
    expect(log).toEqual(['closed'])
  })

  it("follows the job's result if there is nothing to commit", async () => {
    const callback = vi.fn()
    const { root } = withDatabase()
    await root.withScope({}, (scope) => scope.afterCommit(callback))
    await failure(
      root.withScope(
        {},
        (scope) => scope.afterCommit(callback) ?? scope.waitUntil(Promise.reject(boom)),
      ),
    )
    expect(callback).toHaveBeenCalledOnce()
  })

  it("doesn't wait for background work, or mind its failure", async () => {
    quietConsole()
    const mailed = deferred()
    const job = withDatabase().root.withScope({}, async (scope) => {
      await write(scope, 1)
      scope.waitUntil(mailed.promise.then(() => Promise.reject(boom)))
      scope.afterCommit(mailed.resolve)
    })
    await expect(job).resolves.toBeUndefined()
  })

  it.each(['job', 'hand-made scope'])('of a %s may run a job during shutdown', async (kind) => {
    const { db, root } = withDatabase()
    const give = (scope) =>
      scope.afterCommit(() => settle().then(() => scope.withScope({}, (job) => write(job, 1))))
    const scope = root.createScope()
    const done = kind === 'job' ? root.withScope({}, give) : (give(scope) ?? scope.commit())
    await Promise.all([done, root.dispose()])
    expect(db.rows).toEqual([1])
  })

  it('on a hand-made scope runs on commit(), and never without', async () => {
    const { db, root } = withDatabase()
    const [committed, dropped] = [root.createScope(), root.createScope()]
    for (const scope of [committed, dropped])
      scope.afterCommit(() => settle().then(() => db.log.push('mail')))
    await committed.commit()
    expect(db.log).toEqual(['mail'])
    await dropped.dispose()
    expect(db.log).toEqual(['mail'])
    expect(() => dropped.afterCommit(() => {})).toThrow(DisposedError)
  })

  it('is refused by the root, to a singleton, and without a function', () => {
    const { root } = withDatabase()
    expect(thrown(() => root.afterCommit(() => {})).code).toBe('SCOPE_REQUIRED')
    expect(thrown(() => root.createScope().afterCommit(Promise.resolve())).code).toBe(
      'INVALID_ARGUMENT',
    )
    expect(root.validate()).toEqual({ unchecked: [] })
    expect(() =>
      root.register({ mailer: fresh().needs('afterCommit').singleton() }).validate(),
    ).toThrow('.scoped()')
  })
})
