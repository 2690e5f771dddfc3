import {
  asAsync,
  asFunction,
  asValue,
  createContainer,
  DisposedError,
  RegistrationError,
  ResolutionError,
} from '@scopewire/core'
import { expect, it } from 'vitest'
import { deferred, failure, logged, wire } from './helpers.js'

it('restores from a stack', async () => {
  const container = wire({ a: asValue(1) })
    .save()
    .registerValue({ a: 2 })
    .save()
    .registerValue({ a: 3, b: 3 })
  expect([container.cradle.a, container.cradle.b]).toEqual([3, 3])
  await container.restore()
  expect([container.cradle.a, 'b' in container.cradle]).toEqual([2, false])
  await container.restore()
  expect(container.cradle.a).toBe(1)
  expect(() => container.restore()).toThrow(/save\(\) first/)
})

it('disposes and forgets what was built since save(), and keeps the rest', async () => {
  const log = []
  const container = wire({
    url: asValue('real'),
    old: logged(log, 'old').singleton(),
    db: logged(
      log,
      'db',
      asFunction(({ url }) => url),
    ).singleton(),
  })
  const { old } = container.cradle
  expect(container.save().registerValue({ url: 'mock' }).cradle.db).toBe('mock')
  await container.restore()
  expect(log).toEqual(['db'])
  expect(container.cradle.old).toBe(old)
  expect(container.registerValue({ url: 'other' }).cradle.db).toBe('other')
})

it('clears everything, disposes it once, and stays usable', async () => {
  const log = []
  const container = wire({
    a: logged(log, 'a', asValue(1)),
    b: logged(log, 'b').singleton(),
  }).save()
  container.resolve('b')
  await container.clear()
  expect(Object.keys(container.registrations)).toEqual([])
  expect(() => container.cradle.b).toThrow(ResolutionError)
  expect(container.registerValue({ b: 2 }).cradle.b).toBe(2)
  await container.dispose()
  expect(log).toEqual(['b', 'a'])
})

it.each(['save', 'restore', 'clear'])('refuses %s() on a scope', (method) => {
  expect(() => createContainer().createScope()[method]()).toThrow(/root/)
})

it.each(['singleton', 'transient'])(
  'keeps no mock that an async %s lands with after restore()',
  async (lifetime) => {
    const [closed, gate] = [[], deferred()]
    const container = wire({
      url: asValue('real'),
      db: asAsync(({ url }) => gate.promise.then(() => url))
        [lifetime]()
        .disposer((db) => closed.push(db)),
      repo: asFunction(({ db }) => db).singleton(),
    })
    const dropped = failure(container.save().registerValue({ url: 'mock' }).resolveAsync('repo'))
    await container.restore()
    const wanted = container.resolveAsync('repo')
    gate.resolve()
    expect(await wanted).toBe('real')
    expect(await dropped).toBeInstanceOf(DisposedError)
    expect(closed).toEqual(['mock'])
    expect(() => container.registerValue({ url: 'late' })).toThrow(RegistrationError)
  },
)
