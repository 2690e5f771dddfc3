import {
  asClass,
  asFunction,
  asValue,
  createContainer,
  createToken,
  RegistrationError,
  ResolutionError,
} from '@scopewire/core'
import { expect, it } from 'vitest'
import { fresh, wire } from './helpers.js'

it.each(['constructor', 'toString', 'valueOf', '__proto__', 'hasOwnProperty', '', '0', 'a b'])(
  'treats "%s" like any other key',
  (key) => {
    const container = createContainer()
    expect(container.hasRegistration(key)).toBe(false)
    expect(() => container.resolve(key)).toThrow(ResolutionError)
    container.register({ [key]: asFunction(() => 'root') })
    const scope = container.createScope().registerValue({ [key]: 'scope' })
    expect([container.resolve(key), container.cradle[key], scope.cradle[key]]).toEqual([
      'root',
      'root',
      'scope',
    ])
    expect(Object.keys(container.registrations)).toEqual([key])
    expect(container.build(asFunction((deps) => deps[key]).inject(() => ({ [key]: 'own' })))).toBe(
      'own',
    )
  },
)

it.each(['then', 'toJSON'])('refuses "%s"', (key) => {
  const container = createContainer()
  expect(() => container.register(key, fresh())).toThrow(RegistrationError)
  expect(() => container.createScope().registerValue({ [key]: 1 })).toThrow(RegistrationError)
})

it('takes symbols, tokens and classes, which are equal only to themselves', () => {
  class Db {}
  const [symbol, token] = [Symbol('db'), createToken('db')]
  const container = wire({ [symbol]: asValue(1) })
    .register(token, asValue(2))
    .register(Db, asClass(Db))
  expect(container.build(({ [symbol]: a, [token]: b }) => [a, b])).toEqual([1, 2])
  expect(container.resolve(Db)).toBeInstanceOf(Db)
  for (const other of ['db', 'Db', Symbol('db'), createToken('db'), class Db {}]) {
    expect(() => container.resolve(other)).toThrow(/"db" is not registered/i)
  }
})
