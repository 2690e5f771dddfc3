import {
  asAsync,
  asFunction,
  asInput,
  asValue,
  createContainer,
  Lifetime,
  RegistrationError,
} from '@scopewire/core'
import { describe, expect, it, vi } from 'vitest'
import { fresh, settle, thrown, wire } from './helpers.js'

class Service {}

it('returns the container from every registering method', () => {
  const container = createContainer()
  const results = [
    container.register({ a: fresh() }),
    container.register('b', fresh()),
    container.registerValue({ c: 1 }),
    container.registerClass({ d: Service }),
    container.registerFunction({ e: () => 1 }),
    container.append('f', fresh()),
    container.decorate('a', (inner) => inner),
    container.use(() => {}),
    container.intercept((_key, next) => next()),
  ]
  for (const result of results) expect(result).toBe(container)
})

it('takes a lifetime beside the target in the shorthands', () => {
  const { cradle } = createContainer()
    .registerClass({ many: Service, one: [Service, 'SINGLETON'] })
    .registerFunction({ made: ({ one }) => [one], kept: [() => ({}), Lifetime.SINGLETON] })
  expect(cradle.many).toBeInstanceOf(Service)
  expect(cradle.many).not.toBe(cradle.many)
  expect(cradle.made[0]).toBe(cradle.one)
  expect(cradle.kept).toBe(cradle.kept)
})

it('registers nothing from a map with a bad entry', () => {
  const container = createContainer()
  expect(() => container.register({ good: fresh(), bad: Service })).toThrow(/"bad"/)
  expect(container.hasRegistration('good')).toBe(false)
})

it('calls a module with the container, and refuses an async one', () => {
  const container = createContainer().use((c) => c.registerValue({ a: 1 }))
  expect(container.resolve('a')).toBe(1)
  expect(() => container.use(async () => {})).toThrow(RegistrationError)
})

it('looks at registrations without building them', () => {
  const factory = vi.fn()
  const resolver = asFunction(factory).scoped()
  const container = wire({ a: resolver })
  const scope = container.createScope().registerValue({ b: 2 })
  expect([
    scope.hasRegistration('a'),
    scope.hasRegistration('b'),
    container.hasRegistration('b'),
  ]).toEqual([true, true, false])
  expect(scope.getRegistration('a')).toBe(resolver)
  expect(scope.getRegistration('b').resolve(scope)).toBe(2)
  expect(scope.getRegistration('c')).toBeUndefined()
  expect(Object.keys(scope.registrations)).toEqual(['a', 'b'])
  expect(factory).not.toHaveBeenCalled()
})

describe('too late', () => {
  const app = () =>
    wire({
      user: asInput().default(null),
      url: asValue('real'),
      db: asFunction(({ url }) => ({ url })).singleton(),
      name: asFunction(({ user }) => user),
      todos: asFunction(({ name, cache = 'none' }) => ({ name, cache })).scoped(),
    })

  it('refuses a mock over a built singleton, and the fork that it points to works', () => {
    const container = app()
    container.resolve('db')
    for (const key of ['db', 'url']) {
      const error = thrown(() => container.registerValue(key, 'mock'))
      expect(error).toBeInstanceOf(RegistrationError)
      expect(error.message).toContain('fork()')
      expect(container.fork({ [key]: asValue('mock') }).resolve(key)).toBe('mock')
    }
  })

  it.each(['user', 'cache', 'todos'])(
    'refuses "%s" once a scoped service is built, not before',
    (key) => {
      const scope = app().createScope()
      scope.resolve('todos')
      expect(() => scope.registerValue({ [key]: 1 })).toThrow(RegistrationError)
      expect(
        JSON.stringify(
          app()
            .createScope()
            .registerValue({ [key]: 1 }).cradle.todos,
        ),
      ).toContain('1')
    },
  )

  it("doesn't count direct reads, or those of a transient alone", () => {
    const scope = app().createScope()
    expect([scope.cradle.user, scope.cradle.name]).toEqual([null, null])
    expect(scope.registerValue({ user: 'a' }).cradle.name).toBe('a')
    expect(scope.registerValue({ user: 'b' }).cradle.todos.name).toBe('b')
  })

  it("refuses an inherited input on a child that used it, and not on the child's sibling", () => {
    const parent = app().createScope().registerValue({ user: 'a' })
    const child = parent.createScope()
    child.resolve('todos')
    expect(() => child.registerValue({ user: 'b' })).toThrow(RegistrationError)
    expect(parent.createScope().registerValue({ user: 'b' }).cradle.todos.name).toBe('b')
  })

  it.each([
    ['its pattern', asAsync(async ({ user }) => user)],
    [
      'a read after an await',
      asAsync(async (deps) => {
        await settle()
        return deps.user
      }),
    ],
    ['.inject', asAsync(async ({ who }) => who).inject((c) => ({ who: c.resolve('user') }))],
  ])('refuses an input that an async transient passed on from %s', async (_how, name) => {
    const scope = app().register({ name }).createScope()
    await scope.resolveAsync('todos')
    expect(() => scope.registerValue({ user: 'a' })).toThrow(/"todos" is already built/)
  })

  it('refuses a key, and its inputs, while its async build runs', async () => {
    const scope = app()
      .register({ tx: asAsync(async ({ user }) => user).scoped() })
      .createScope()
    const building = scope.resolveAsync('tx')
    expect(() => scope.registerValue({ tx: 1 })).toThrow(RegistrationError)
    expect(() => scope.registerValue({ user: 1 })).toThrow(RegistrationError)
    await building
  })

  it.each([asFunction, asAsync])("doesn't count a build that failed (%#)", async (as) => {
    const scope = app()
      .register({ id: as(({ user }) => user.id).scoped() })
      .createScope()
    await expect(scope.resolveAsync('id')).rejects.toThrow(TypeError)
    expect(await scope.registerValue({ user: { id: 7 } }).resolveAsync('id')).toBe(7)
  })

  it("doesn't count a transient that reads on after its consumer failed", async () => {
    const scope = app()
      .register({
        name: asAsync(async (deps) => {
          await settle()
          return deps.user
        }),
        cache: asAsync(() => Promise.reject(new Error('down'))),
      })
      .createScope()
    await expect(scope.resolveAsync('todos')).rejects.toThrow('down')
    await settle()
    expect(scope.registerValue({ user: 'a' }).cradle.user).toBe('a')
  })
})
