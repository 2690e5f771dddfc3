import { asFunction, asInput, createContainer, DisposedError } from '@scopewire/core'
import { afterEach, expect, it, vi } from 'vitest'
import { deferred, failure, fresh, logged, settle, wire } from './helpers.js'

afterEach(() => vi.useRealTimers())

function app() {
  const log = []
  const container = wire({
    pool: logged(log, 'pool').singleton(),
    name: asInput().default('tx'),
    tx: asFunction(({ name }) => name)
      .needs('pool')
      .scoped()
      .committer((name) => log.push(`commit ${name}`))
      .disposer((name, { aborted }) => log.push(`${aborted ? 'cut' : 'close'} ${name}`)),
  })
  return { log, container }
}

it("aborts the root's signal, whether it was made before or after", async () => {
  const [early, late] = [createContainer(), createContainer()]
  const { signal } = early
  expect(signal.aborted).toBe(false)
  await Promise.all([early.dispose(), late.dispose()])
  expect([signal.aborted, late.signal.aborted]).toEqual([true, true])
})

it('refuses new jobs with a 503, while open ones work as before', async () => {
  const { log, container } = app()
  const tenant = container.createScope()
  const gate = deferred()
  const job = tenant.withScope({}, async (scope) => {
    await gate.promise
    await scope.withScope({ name: 'inner' }, (inner) => inner.cradle.tx)
    return [scope.cradle.tx, scope.signal.aborted]
  })
  const disposing = container.dispose()
  for (const parent of [container, tenant]) {
    expect(await failure(parent.withScope({}, () => {}))).toMatchObject({
      name: 'DisposedError',
      status: 503,
    })
  }
  gate.resolve()
  await disposing
  expect(log).toEqual(['commit inner', 'close inner', 'commit tx', 'close tx', 'pool'])
  expect(await job).toEqual(['tx', false])
})

it.each([
  [undefined, 10_000],
  [{ timeoutMs: 50 }, 50],
])('cuts open jobs uncommitted, inner first, given %o', async (options, ms) => {
  vi.useFakeTimers()
  const { log, container } = app()
  const gate = deferred()
  const job = failure(
    container.withScope({}, (scope) => {
      scope.resolve('tx')
      scope.signal.addEventListener('abort', () => log.push('abort'))
      return scope
        .withScope({ name: 'inner' }, (inner) => inner.cradle.tx && gate.promise)
        .catch(() => 'ignored')
    }),
  )
  const disposing = container.dispose(options)
  await vi.advanceTimersByTimeAsync(ms - 1)
  expect(log).toEqual([])
  await vi.advanceTimersByTimeAsync(1)
  await disposing
  gate.resolve()
  expect(await job).toBeInstanceOf(DisposedError)
  expect(log).toEqual(['abort', 'cut inner', 'cut tx', 'pool'])
})

it('fails a job that is cut between two commit hooks', async () => {
  const { log, container } = app()
  const gate = deferred()
  const job = failure(
    container.withScope({}, (scope) =>
      scope.build(
        fresh()
          .needs('tx')
          .committer(() => gate.promise),
      ),
    ),
  )
  await settle()
  await container.dispose({ timeoutMs: 0 })
  gate.resolve()
  expect(await job).toBeInstanceOf(DisposedError)
  expect(log).toEqual(['cut tx', 'pool'])
})

it("waits for a job's async disposer and the root's own work, then leaves no timer", async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const { log, container } = app()
  container.waitUntil(settle().then(() => log.push('work')))
  container.withScope({}, (scope) =>
    scope.build(
      fresh()
        .needs('pool')
        .disposer(() => settle().then(() => log.push('job'))),
    ),
  )
  await container.dispose({ timeoutMs: Number.POSITIVE_INFINITY })
  expect([log, vi.getTimerCount()]).toEqual([['work', 'job', 'pool'], 0])
})

it("drains one tenant without touching another's jobs", async () => {
  const { log, container } = app()
  const gate = deferred()
  const [a, b] = [container.createScope(), container.createScope()]
  const run = (tenant, name) =>
    tenant.withScope({ name }, (scope) => scope.cradle.tx && gate.promise)
  const jobs = Promise.all([failure(run(a, 'a')), run(b, 'b')])
  await a.dispose({ timeoutMs: 0 })
  gate.resolve()
  await jobs
  expect(log).toEqual(['cut a', 'commit b', 'close b'])
})
