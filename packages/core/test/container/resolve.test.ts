import {
  asAsync,
  asClass,
  asFunction,
  asValue,
  createContainer,
  ResolutionError,
} from '@scopewire/core'
import { expect, it, vi } from 'vitest'
import { thrown, wire } from './helpers.js'

it('gives undefined for an unregistered key if allowed, but not for its dependencies', () => {
  const container = wire({ a: asFunction(({ b }) => b) })
  expect(container.resolve('b', { allowUnregistered: true })).toBeUndefined()
  expect(() => container.resolve('a', { allowUnregistered: true })).toThrow(ResolutionError)
})

it('uses a default for a missing key, only for the consumer that gave it', () => {
  const container = wire({
    strict: asFunction(({ cache }) => cache),
    lenient: asFunction(({ cache = 'none' }) => cache),
    both: asFunction(({ cache = 'none', strict = 'unused' }) => [cache, strict]),
  })
  expect(container.resolve('lenient')).toBe('none')
  expect(thrown(() => container.resolve('both')).path).toEqual(['both', 'strict', 'cache'])
  expect(container.registerValue({ cache: 'real' }).resolve('lenient')).toBe('real')
})

it('reads no source to resolve synchronously, and runs each factory once', () => {
  const inner = vi.fn(() => 1)
  const container = wire({ inner: asFunction(inner), outer: asFunction(({ inner }) => inner) })
  const readSource = vi.spyOn(Function.prototype, 'toString')
  container.resolve('outer')
  const reads = readSource.mock.calls.length
  readSource.mockRestore()
  container.validate()
  expect([reads, inner.mock.calls.length]).toEqual([0, 1])
})

it('caches nothing from a failed build, even one that a factory caught', () => {
  let up = false
  const scope = wire({
    db: asFunction(() => {
      if (!up) throw new Error('down')
      return 'db'
    }).singleton(),
    repo: asFunction(({ db }) => db).scoped(),
    careful: asFunction((deps) => thrown(() => deps.repo).message + deps.absent),
  }).createScope()
  expect(thrown(() => scope.cradle.careful).path).toEqual(['careful', 'absent'])
  up = true
  expect(scope.cradle.repo).toBe('db')
})

it('builds a fresh instance from a class, a function or a resolver', () => {
  class Service {
    constructor({ a }) {
      this.a = a
    }
  }
  const container = wire({ a: asValue(1) })
  for (const target of [
    Service,
    ({ a }) => ({ a }),
    asClass(Service).singleton(),
    { resolve: (c) => ({ a: c.cradle.a }) },
  ]) {
    expect(container.build(target)).toEqual({ a: 1 })
    expect(container.build(target)).not.toBe(container.build(target))
  }
  expect(Object.keys(container.registrations)).toEqual(['a'])
})

it('awaits dependencies in buildAsync, and the result of asAsync', async () => {
  const container = wire({ a: asAsync(async () => 1) })
  expect(await container.buildAsync(({ a }) => [a])).toEqual([1])
  expect(await createContainer().buildAsync(asAsync(async () => 2).singleton())).toBe(2)
})
