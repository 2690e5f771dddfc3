import { asAsync, asFunction, asValue, DisposedError } from '@scopewire/core'
import { expect, it, vi } from 'vitest'
import { deferred, failure, fresh, logged, settle, wire } from './helpers.js'

const recording =
  (log, name = '') =>
  (key, next) => {
    log.push(`${name}${key}`)
    const value = next()
    log.push(`/${name}${key}`)
    return value
  }

it('wraps every build, and no value or cache hit', () => {
  const log = []
  const container = wire({
    url: asValue(1),
    db: asFunction(({ url }) => url).singleton(),
    repo: asFunction(({ db }) => db),
  })
  container.intercept(recording(log)).resolve('repo')
  container.resolve('repo')
  expect(log).toEqual(['repo', 'db', '/db', '/repo', 'repo', '/repo'])
})

it("puts the last added outermost, and keeps a scope's to that scope", () => {
  const log = []
  const container = wire({ a: fresh() })
  container.resolve('a')
  container.intercept(recording(log, '1')).intercept(recording(log, '2'))
  container.createScope().intercept(recording(log, '3')).resolve('a')
  container.resolve('a')
  expect(log.join(' ')).toBe('3a 2a 1a /1a /2a /3a 2a 1a /1a /2a')
})

it('caches what the interceptor returns, and disposes what was built', async () => {
  const dispose = vi.fn()
  const container = wire({
    a: asFunction(() => 1)
      .singleton()
      .disposer(dispose),
  }).intercept((_key, next) => [next()])
  expect(container.cradle.a).toEqual([1])
  expect(container.cradle.a).toBe(container.cradle.a)
  await container.dispose()
  expect(dispose).toHaveBeenCalledExactlyOnceWith(1, expect.anything())
})

it("gives an async provider's promise from next(), which may be called late", async () => {
  const container = wire({ a: asValue(1), b: asAsync(async ({ a, c = 1 }) => a + c).singleton() })
  container.intercept((_key, next) =>
    settle()
      .then(next)
      .then((value) => value * 10),
  )
  expect(await container.resolveAsync('b')).toBe(20)
  expect(container.resolve('b')).toBe(20)
})

it('caches nothing that an interceptor held back until the scope had closed', async () => {
  const [log, gate] = [[], deferred()]
  const scope = wire({
    tx: logged(
      log,
      'tx',
      asAsync(async () => 1),
    ).scoped(),
  })
    .intercept((_key, next) => next().finally(() => gate.promise))
    .createScope()
  const building = failure(scope.resolveAsync('tx'))
  await settle()
  await scope.dispose()
  gate.resolve()
  expect(await building).toBeInstanceOf(DisposedError)
  expect(() => scope.resolve('tx')).toThrow(DisposedError)
  expect(log).toEqual(['tx'])
})
