import { asAsync, asFunction, asValue } from '@scopewire/core'
import { expect, it } from 'vitest'
import { fresh, logged, wire } from './helpers.js'

it('has the same registrations, its overrides and no instances', () => {
  const container = wire({
    url: asValue('real'),
    db: asFunction(({ url }) => ({ url })).singleton(),
  })
    .append('all', fresh().singleton())
    .decorate('db', (db) => ({ ...db, wrapped: true }))
  const { db, all } = container.cradle
  const fork = container.fork({ url: asValue('test') })
  expect(fork.cradle.db).toEqual({ url: 'test', wrapped: true })
  expect(fork.cradle.all[0]).not.toBe(all[0])
  expect(container.cradle.db).toBe(db)
})

it('is independent of the original in both directions', async () => {
  const container = wire({ a: asAsync(async () => 1).singleton() })
  const fork = container.fork().registerValue({ b: 1 })
  container.registerValue({ c: 1 })
  expect([container.hasRegistration('b'), fork.hasRegistration('c')]).toEqual([false, false])
  await container.dispose()
  expect(await fork.buildAsync(({ a }) => a)).toBe(1)
})

it("disposes what it built or was given, never the original's values", async () => {
  const log = []
  const container = wire({
    theirs: logged(log, 'theirs', asValue(1)),
    built: logged(log, 'built').singleton(),
  })
  const fork = container.fork({ mine: logged(log, 'mine', asValue(2)) })
  fork.build(({ theirs, built }) => [theirs, built])
  await fork.dispose()
  expect(log).toEqual(['built', 'mine'])
})
