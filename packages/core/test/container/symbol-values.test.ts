// A scope looks for a map's symbol keys only when one is asked for. That must not show.
import { asFunction, asValue, createContainer, createToken } from '@scopewire/core'
import { expect, it } from 'vitest'
import { thrown } from './helpers.js'

const User = createToken('user')

it.each([0, 7, 8, 20])('finds one that came after %i other values, in every way', (earlier) => {
  const scope = createContainer().createScope()
  for (let at = 0; at < earlier; at++) scope.registerValue(`k${at}`, at)
  const inputs = { id: 1, [User]: 'ann' }
  scope.registerValue(inputs).registerValue({ later: 1 })
  inputs[User] = 'bob'
  const child = scope.createScope()
  expect([scope.resolve(User), child.cradle[User], scope.fork().resolve(User)]).toEqual([
    'ann',
    'ann',
    'ann',
  ])
  expect([scope.hasRegistration(User), User in scope.registrations]).toEqual([true, true])
  expect(scope.registerValue({ id: 2, [User]: 'cy' }).resolve(User)).toBe('cy')
})

it("lets it hide the root's, registered before or after", () => {
  const root = createContainer()
  const before = root.createScope().registerValue({ id: 1, [User]: 'ann' })
  root.register(User, asValue('root'))
  const after = root.createScope().registerValue({ id: 1, [User]: 'bob' })
  expect([before, after, root].map((scope) => scope.resolve(User))).toEqual(['ann', 'bob', 'root'])
})

it('refuses one that comes too late', () => {
  const audit = asFunction((user) => [user])
    .args(User)
    .optional(User)
    .scoped()
  const scope = createContainer().register({ audit }).createScope()
  scope.resolve('audit')
  expect(thrown(() => scope.registerValue({ id: 1, [User]: 'ann' })).code).toBe('ALREADY_USED')
})
