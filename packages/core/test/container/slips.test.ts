// Mistakes that newcomers make, which must not pass silently.
import { EventEmitter } from 'node:events'
import { asAsync, asClass, asFunction, asInput, asValue } from '@scopewire/core'
import { expect, it } from 'vitest'
import { failure, thrown, wire } from './helpers.js'

it('refuses a mistyped override, and takes a key that is really new', () => {
  const root = wire({ mailer: asValue('real'), db: asValue(1) })
  expect(thrown(() => root.fork({ mailr: asValue('fake') })).message).toContain('mean "mailer"?')
  const { db2, clock } = root.fork({ db2: asValue(2), clock: asValue(3) }).cradle
  expect([db2, clock]).toEqual([2, 3])
  expect(root.fork().register({ mailr: asValue('new') }).cradle.mailr).toBe('new')
})

it('refuses a resolver where a value belongs, and registers none of the map', () => {
  const scope = wire({}).createScope()
  const error = thrown(() => scope.registerValue({ id: 1, user: asValue('ann') }))
  expect(error.message).toBe('"user" needs the value itself here. For a resolver, use register().')
  expect(scope.hasRegistration('id')).toBe(false)
  expect(thrown(() => scope.registerValue('user', asValue('ann'))).code).toBe('INVALID_ARGUMENT')
})

it("refuses awilix's options for build", async () => {
  const root = wire({})
  const options = { injector: () => ({}) }
  expect(thrown(() => root.build(() => 1, options)).message).toContain('.inject(')
  expect((await failure(root.buildAsync(() => 1, options))).message).toContain('.inject(')
  expect([() => 1].map(root.build, root)).toEqual([1])
})

it('points to a mistyped input', () => {
  const scope = wire({ currentUser: asInput() }).createScope().registerValue({ curentUser: 1 })
  expect(thrown(() => scope.cradle.currentUser).message).toContain('The scope has "curentUser"')
})

it('suggests .args() for a constructor that was not written for a cradle', () => {
  class Bus extends EventEmitter {}
  const root = wire({ bus: asClass(Bus), fixed: asClass(Bus).args() })
  expect(thrown(() => root.cradle.bus).message).toContain(
    'If "bus" takes no cradle, give it .args()',
  )
  expect(root.cradle.fixed).toBeInstanceOf(Bus)
})

it('suggests start() for an async singleton alone', () => {
  const scope = wire({
    pool: asAsync(async () => 1).singleton(),
    tx: asAsync(async () => 2).scoped(),
    todos: asFunction(({ tx }) => tx),
  }).createScope()
  expect(thrown(() => scope.cradle.pool).message).toContain('start()')
  const { message } = thrown(() => scope.cradle.todos)
  expect(message).toContain('resolveAsync("todos")')
  expect(message).not.toContain('start()')
})
