import { format, inspect } from 'node:util'
import { asClass, asFunction, asValue } from '@scopewire/core'
import { expect, it, vi } from 'vitest'
import { wire } from './helpers.js'

function watched() {
  const factory = vi.fn(() => ({}))
  const container = wire({
    db: asFunction(factory),
    password: asValue('hunter2'),
  })
  const scope = container.createScope().registerValue({ token: 'hunter2' })
  return { factory, container, scope }
}

it.each([
  ['inspect', (value) => inspect(value)],
  ['%s', (value) => format('%s', value)],
  ['%o', (value) => format('%o', value)],
  ['%j', (value) => format('%j', value)],
  ['String', String],
  ['JSON.stringify', (value) => JSON.stringify({ value })],
])('builds nothing and shows no value when logged with %s', (_name, show) => {
  const { factory, container, scope } = watched()
  expect(scope.cradle.password).toBe('hunter2')
  for (const value of [container, container.cradle, scope, scope.cradle]) {
    expect(show(value)).not.toContain('hunter2')
  }
  expect(factory).not.toHaveBeenCalled()
})

it('can be awaited, and logged by console.dir, even after disposal', async () => {
  const { factory, scope } = watched()
  await scope.dispose()
  expect((await scope.cradle) === scope.cradle).toBe(true)
  expect(inspect(scope.cradle, { customInspect: false, showHidden: true })).not.toContain('hunter2')
  expect(factory).not.toHaveBeenCalled()
})

it('has nothing to copy, so Object.assign(this, deps) builds nothing and finds no cycle', () => {
  class Copier {
    constructor(deps) {
      Object.assign(this, deps)
    }
  }
  const { factory, scope } = watched()
  scope.register({ copier: asClass(Copier) })
  expect(Reflect.ownKeys(scope.cradle.copier)).toEqual([])
  expect(scope.build(({ password, ...rest }) => [password, rest])).toEqual(['hunter2', {}])
  const keys = []
  for (const key in scope.cradle) keys.push(key)
  expect(keys).toEqual([])
  expect(factory).not.toHaveBeenCalled()
})

it("answers `in` for the root's keys only", () => {
  const { factory, scope } = watched()
  expect(scope.cradle.token).toBe('hunter2')
  expect(['db', 'token', 'other', 'valueOf'].map((key) => key in scope.cradle)).toEqual([
    true,
    false,
    false,
    false,
  ])
  expect(factory).not.toHaveBeenCalled()
})

it('refuses assignment', () => {
  const { cradle } = watched().container
  expect(() => Object.assign(cradle, { password: 1 })).toThrow(/read-only/)
  expect(cradle.password).toBe('hunter2')
  expect(() => Object.assign(cradle, { password: 1 })).toThrow()
})

it('follows a key that is registered after it was first read', () => {
  const container = wire({ a: asValue(1) })
  const scope = container.createScope().registerValue({ b: 'own' })
  expect([scope.cradle.a, scope.cradle.b]).toEqual([1, 'own'])
  container.registerValue({ a: 2, b: 'root' })
  expect([scope.cradle.a, container.cradle.b, scope.cradle.b]).toEqual([2, 'root', 'own'])
})

it.each([[({ href }) => href], [({ toString: text }) => text]])(
  'still misses a name that loggers probe for, if a factory asks for it (%#)',
  (factory) => {
    expect(() => watched().container.build(factory)).toThrow('is not registered')
  },
)
