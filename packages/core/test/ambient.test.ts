import {
  asAsync,
  asFunction,
  asInput,
  DisposedError,
  LifetimeError,
  RegistrationError,
} from '@scopewire/core'
import { asCurrent, currentScope, runInScope } from '@scopewire/core/ambient'
import { expect, it } from 'vitest'
import { settle, thrown, wire } from './container/helpers.js'

const app = (more = {}) => wire({ user: asInput(), getUser: asCurrent('user'), ...more })
const as = (container, user, fn) => container.withScope({ user }, (scope) => runInScope(scope, fn))

it('gives the scope inside runInScope, nested too, and throws outside', () => {
  const outer = app().createScope()
  const inner = outer.createScope()
  runInScope(outer, () => {
    expect(runInScope(inner, currentScope)).toBe(inner)
    expect(currentScope()).toBe(outer)
  })
  expect(thrown(currentScope)).toMatchObject({
    code: 'NO_SCOPE',
    message: expect.stringContaining('runInScope()'),
  })
})

it("lets a singleton read each caller's own value across awaits", async () => {
  const container = app({
    audit: asFunction(
      ({ getUser }) =>
        () =>
          settle().then(getUser),
    ).singleton(),
  })
  expect(await container.start()).toEqual({ unchecked: [] })
  const users = Array.from({ length: 50 }, (_, at) => at)
  expect(
    await Promise.all(users.map((user) => as(container, user, container.cradle.audit))),
  ).toEqual(users)
  expect(container.cradle.getUser).toThrow(/no current scope/)
})

it.each([
  ['a factory', asFunction(({ getUser }) => getUser())],
  ['an async factory', asAsync(async ({ getUser }) => getUser())],
  ['currentScope()', asFunction(() => currentScope().cradle.user)],
])(
  'keeps a singleton from storing what it reads, while being built, through %s',
  async (_how, read) => {
    const container = app({
      read,
      direct: read.singleton(),
      indirect: asFunction(({ read }) => read).singleton(),
    })
    for (const key of ['direct', 'indirect']) {
      await expect(as(container, 'ada', () => container.resolveAsync(key))).rejects.toThrow(
        LifetimeError,
      )
    }
  },
)

it('refuses a read from work that outlived its scope', async () => {
  const container = app()
  const [late] = await as(container, 'ada', () => [settle().then(container.cradle.getUser)])
  await expect(late).rejects.toThrow(DisposedError)
})

it('refuses bad arguments', () => {
  expect(() => runInScope({}, () => {})).toThrow(RegistrationError)
  expect(() => runInScope(app())).toThrow(RegistrationError)
  expect(() => asCurrent()).toThrow(RegistrationError)
})

it("keeps a request's scope from a singleton that it builds first, after an await too", async () => {
  const container = app({
    loaded: asAsync(async ({ getUser }) => {
      await null
      return getUser()
    }).singleton(),
    poller: asFunction(({ getUser }) => ({ tick: Promise.resolve().then(getUser) })).singleton(),
  })
  await as(container, 'ann', async () => {
    const scope = currentScope()
    await expect(scope.resolveAsync('loaded')).rejects.toMatchObject({ code: 'NO_SCOPE' })
    await expect(scope.resolve('poller').tick).rejects.toMatchObject({ code: 'NO_SCOPE' })
    expect(scope.resolve('getUser')()).toBe('ann')
  })
})
