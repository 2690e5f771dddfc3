import { asAsync, asFunction, asValue, createContainer, RegistrationError } from '@scopewire/core'
import { expect, it } from 'vitest'
import { fresh, logged, wire } from './helpers.js'

it('resolves a list to an array whose items keep their own lifetimes', () => {
  const container = createContainer()
    .append('all', fresh().singleton())
    .append('all', fresh().scoped())
    .append('all', fresh())
  const scope = container.createScope()
  const sameAs = (other) => scope.cradle.all.map((item, at) => item === other.cradle.all[at])
  expect(sameAs(scope)).toEqual([true, true, false])
  expect(sameAs(container.createScope())).toEqual([true, false, false])
})

it('extends a list for one scope alone', () => {
  const container = createContainer().append('all', asValue(1))
  expect(container.createScope().append('all', asValue(2)).cradle.all).toEqual([1, 2])
  expect(container.cradle.all).toEqual([1])
})

it('awaits async items, and disposes each', async () => {
  const log = []
  const container = createContainer()
  for (const lifetime of ['singleton', 'scoped', 'transient', 'transient']) {
    container.append(
      'all',
      logged(
        log,
        lifetime,
        asAsync(async () => lifetime),
      )[lifetime](),
    )
  }
  expect(await container.withScope({}, (scope) => scope.buildAsync(({ all }) => all.join()))).toBe(
    'singleton,scoped,transient,transient',
  )
  expect(log).toEqual(['transient', 'transient', 'scoped'])
})

it('refuses to append to something else, or after a singleton took the list', () => {
  const container = wire({ one: fresh(), user: asFunction(({ all }) => all).singleton() }).append(
    'all',
    asValue(1),
  )
  expect(() => container.append('one', fresh())).toThrow(/not a list/)
  container.resolve('user')
  expect(() => container.append('all', asValue(2))).toThrow(RegistrationError)
})

it('keeps a decorator around a list that grows', () => {
  const container = createContainer()
    .append('all', asValue(1))
    .decorate('all', (all) => all.join())
  expect(container.append('all', asValue(2)).resolve('all')).toBe('1,2')
})
