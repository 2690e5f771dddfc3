import { asAsync, asFunction, asValue, ValidationError } from '@scopewire/core'
import { expect, it, vi } from 'vitest'
import { deferred, logged, settle, wire } from './helpers.js'

it('builds every singleton, async ones first, and nothing else', async () => {
  const log = []
  const container = wire({
    opaque: asFunction((deps) => log.push(`opaque ${deps.db}`)).singleton(),
    db: asAsync(() => settle().then(() => log.push('db'))).singleton(),
    scoped: asFunction(() => log.push('scoped')).scoped(),
    transient: asAsync(() => log.push('transient')),
  }).append('all', asFunction(() => log.push('item')).singleton())
  expect(await container.start()).toEqual({ unchecked: ['opaque'] })
  await container.start()
  expect(log).toEqual(['db', 'opaque 1', 'item'])
})

it('builds nothing if the wiring is wrong', async () => {
  const factory = vi.fn()
  const container = wire({
    good: asAsync(factory).singleton(),
    bad: asFunction(({ absent }) => absent),
  })
  await expect(container.start()).rejects.toThrow(ValidationError)
  expect(factory).not.toHaveBeenCalled()
})

it('disposes what it built when it fails, keeps the rest, and can be tried again', async () => {
  const log = []
  const container = wire({
    url: logged(log, 'url', asValue('bad')),
    earlier: logged(log, 'earlier').singleton(),
    base: logged(log, 'base').singleton(),
    slow: logged(log, 'slow', asAsync(settle).needs('base')).singleton(),
    db: asAsync(async ({ url }) => new URL(url)).singleton(),
  })
  container.resolve('earlier')
  await expect(container.start()).rejects.toThrow('Invalid URL')
  expect(log.splice(0)).toEqual(['slow', 'base'])
  await container.registerValue({ url: 'db://good' }).start()
  await container.dispose()
  expect(log).toEqual(['slow', 'base', 'earlier', 'url'])
})

it('disposes a transient that lands after it has failed', async () => {
  const [log, gate] = [[], deferred()]
  const container = wire({
    slow: logged(
      log,
      'slow',
      asAsync(() => gate.promise),
    ),
    bad: asAsync(() => Promise.reject(new Error('down'))),
    app: asFunction(({ slow, bad }) => [slow, bad]).singleton(),
  })
  await expect(container.start()).rejects.toThrow('down')
  gate.resolve()
  await settle()
  expect(log).toEqual(['slow'])
})

it.each([
  ['start', ['base']],
  ['clear', ['base', 'url']],
  ['dispose', ['base', 'url']],
])('disposes each instance once when it fails beside %s()', async (method, disposed) => {
  const log = []
  const container = wire({
    url: logged(log, 'url', asValue(1)),
    base: logged(log, 'base').singleton(),
    db: asAsync(() => settle().then(() => Promise.reject(new Error('down'))))
      .needs('base')
      .singleton(),
  })
  const [first] = await Promise.allSettled([container.start(), container[method]()])
  expect(first.reason.message).toBe('down')
  expect(log).toEqual(disposed)
  await container.dispose()
  expect(log).toEqual(['base', 'url'])
})
