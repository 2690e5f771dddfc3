// A cradle key gets a faster getter once it has been used. Later changes must still reach it.
import { asFunction, asInput } from '@scopewire/core'
import { expect, it } from 'vitest'
import { thrown, wire } from './helpers.js'

function warmed() {
  const root = wire({
    user: asInput(),
    inner: asFunction(({ user }) => ({ user })).scoped(),
    other: asFunction(({ user }) => ({ user })),
    outer: asFunction(({ inner, other }) => ({ inner, other })).scoped(),
  })
  const open = () => root.createScope().registerValue('user', 'ann')
  for (let round = 0; round < 3; round++) open().cradle.outer
  return { root, open }
}

it('calls an interceptor that is added later', () => {
  const { root, open } = warmed()
  const built = []
  root.intercept((key, next) => {
    built.push(key)
    return next()
  })
  open().cradle.outer
  expect(built).toEqual(['outer', 'inner', 'other'])
})

it('sees a key that a scope shadows for the first time, in that scope alone', () => {
  const { open } = warmed()
  expect(open().registerValue('inner', 'mine').cradle.outer.inner).toBe('mine')
  expect(open().cradle.outer.inner).toEqual({ user: 'ann' })
})

it('still refuses the root, a disposed scope and a late input', async () => {
  const { root, open } = warmed()
  expect(thrown(() => root.cradle.inner).code).toBe('SCOPE_REQUIRED')
  const scope = open()
  scope.cradle.outer
  expect(thrown(() => scope.registerValue('user', 'bob')).code).toBe('ALREADY_USED')
  await scope.dispose()
  expect(thrown(() => scope.cradle.inner).code).toBe('DISPOSED')
  expect(thrown(() => scope.cradle.other).path).toEqual(['other'])
  expect(thrown(() => scope.cradle.user).code).toBe('DISPOSED')
})
