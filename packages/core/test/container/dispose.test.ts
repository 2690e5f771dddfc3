import {
  asAsync,
  asClass,
  asFunction,
  asInput,
  asSignal,
  asValue,
  createContainer,
  DisposedError,
} from '@scopewire/core'
import { expect, it, vi } from 'vitest'
import { failure, fresh, logged, settle, wire } from './helpers.js'

it("finishes a repository's async disposer before its db closes", async () => {
  const log = []
  const container = wire({
    repo: asFunction(({ db }) => db)
      .singleton()
      .disposer(async () => {
        await settle()
        log.push('flushed')
      }),
    db: logged(log, 'db').singleton(),
  })
  container.resolve('repo')
  await container.dispose()
  expect(log).toEqual(['flushed', 'db'])
})

it('goes by the order in which builds finished', async () => {
  const log = []
  const container = wire({
    slow: logged(log, 'slow', asAsync(settle)),
    quick: logged(
      log,
      'quick',
      asAsync(async () => 1),
    ),
  })
  await container.buildAsync(({ slow, quick }) => [slow, quick])
  await container.dispose()
  expect(log).toEqual(['slow', 'quick'])
})

it("closes each scope's connection, and leaves the root's singletons", async () => {
  const log = []
  const container = wire({
    pool: logged(log, 'pool').singleton(),
    db: logged(log, 'db').needs('pool').scoped(),
  })
  for (let count = 0; count < 3; count++) await container.withScope({}, (scope) => scope.cradle.db)
  expect(log).toEqual(['db', 'db', 'db'])
})

it('runs every disposer despite failures, then rejects with them all', async () => {
  const [log, first, second] = [[], new Error('first'), new Error('second')]
  const container = createContainer()
  container.build(logged(log, 'last'))
  container.build(fresh().disposer(() => Promise.reject(second)))
  container.build(
    fresh().disposer(() => {
      throw first
    }),
  )
  const error = await failure(container.dispose())
  expect(error).toBeInstanceOf(AggregateError)
  expect([error.errors, log]).toEqual([[first, second], ['last']])
  expect(await failure(container.dispose())).toBe(error)
})

it("uses a class's own dispose method, unless it has a .disposer", async () => {
  const log = []
  class Sync {
    [Symbol.dispose]() {
      log.push('sync')
    }
  }
  class Async extends Sync {
    async [Symbol.asyncDispose]() {
      await settle()
      log.push('async')
    }
  }
  const container = createContainer()
  for (const target of [Sync, Async, logged(log, 'given', asClass(Sync)), () => new Sync()])
    container.build(target)
  await container[Symbol.asyncDispose]()
  expect(log).toEqual(['given', 'async', 'sync'])
})

it('disposes a transient with the container that built it', async () => {
  const log = []
  const container = wire({ file: logged(log, 'file'), shared: fresh().needs('file').singleton() })
  await container.withScope({}, ({ cradle }) => [cradle.file, cradle.file, cradle.shared])
  expect(log).toHaveLength(2)
  await container.dispose()
  expect(log).toHaveLength(3)
})

it('disposes a value that nobody read, with an outcome that is ok', async () => {
  const dispose = vi.fn()
  await wire({ server: asValue(1).disposer(dispose) }).dispose()
  expect(dispose).toHaveBeenCalledExactlyOnceWith(1, { ok: true, committed: false, aborted: false })
})

it('joins the first call', async () => {
  const dispose = vi.fn(settle)
  const scope = createContainer()
    .createScope()
    .register({ a: asValue(1).disposer(dispose) })
  expect(scope.dispose()).toBe(scope.dispose())
  await scope.dispose()
  expect(dispose).toHaveBeenCalledOnce()
})

it.each([asFunction, asAsync])(
  'lets a disposer resolve, and disposes what it builds (%#)',
  async (as) => {
    const log = []
    const scope = wire({
      mail: logged(
        log,
        'mail',
        as(() => 'sent'),
      ).scoped(),
    }).createScope()
    scope.build(fresh().disposer(async () => log.push(await scope.resolveAsync('mail'))))
    await scope.dispose()
    expect(log).toEqual(['sent', 'mail'])
  },
)

it.each([
  ['value', asValue(1)],
  ['singleton', fresh().singleton()],
  ['scoped service', fresh().scoped()],
  ['transient', fresh()],
  ['async service', asAsync(async () => 1).scoped()],
  ['default', asInput().default(1)],
  ['signal', asSignal()],
])('refuses a %s afterwards', async (_name, key) => {
  const scope = wire({ key }).createScope()
  await scope.resolveAsync('key')
  await scope.dispose()
  expect(() => scope.cradle.key).toThrow(DisposedError)
  await expect(scope.resolveAsync('key')).rejects.toThrow(DisposedError)
})

it('refuses new work afterwards, and its singletons to a child that is still open', async () => {
  const container = wire({ db: fresh().singleton() })
  const child = container.createScope()
  child.resolve('db')
  await container.dispose()
  expect(() => child.cradle.db).toThrow(DisposedError)
  expect(() => container.createScope()).toThrow(DisposedError)
  expect(() => container.registerValue({ a: 1 })).toThrow(DisposedError)
  expect(() => container.waitUntil(settle())).toThrow(DisposedError)
})
