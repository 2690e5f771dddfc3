import {
  aliasTo,
  asAsync,
  asFunction,
  asInput,
  asSignal,
  asValue,
  LifetimeError,
} from '@scopewire/core'
import { describe, expect, it } from 'vitest'
import { failure, fresh, settle, thrown, wire } from './helpers.js'

const app = (more = {}) =>
  wire({
    currentUser: asInput(),
    tx: fresh().scoped(),
    helper: fresh(),
    logger: asValue('root'),
    ...more,
  })

it('has one scoped instance per scope, and a child inherits inputs but not instances', () => {
  const scope = app().createScope().registerValue({ currentUser: 'ada' })
  const child = scope.createScope()
  expect(scope.cradle.tx).toBe(scope.cradle.tx)
  expect(child.cradle.tx).not.toBe(scope.cradle.tx)
  expect(child.cradle.currentUser).toBe('ada')
})

it.each([fresh().scoped(), asInput().default(1), asSignal(), fresh().committer(() => {})])(
  'hands out nothing scoped from the root, and the fix works (%#)',
  (resolver) => {
    const container = wire({ key: resolver })
    expect(thrown(() => container.cradle.key)).toMatchObject({
      name: 'LifetimeError',
      code: 'SCOPE_REQUIRED',
    })
    expect(container.createScope().cradle.key).toBeDefined()
  },
)

it.each(['singleton', 'scoped'])('lets a %s use a harmless transient', (lifetime) => {
  const scope = app({ user: asFunction(({ helper }) => [helper])[lifetime]() }).createScope()
  expect(scope.cradle.user).toEqual([{}])
})

describe.each(['root', 'tenant'])('a singleton on the %s', (where) => {
  const requestWith = (registrations) => {
    const owner = where === 'root' ? app() : app().createScope()
    return owner
      .register(registrations)
      .createScope()
      .registerValue({ currentUser: 'ada', undeclared: 'ada' })
  }

  it.each(['currentUser', 'tx', 'undeclared'])(
    'may not take "%s", and making it scoped works',
    async (key) => {
      for (const [resolver, between] of [
        [asFunction((deps) => deps[key])],
        [asFunction((value) => value).args(key)],
        [asFunction(({ between }) => between), aliasTo(key)],
        [asFunction(({ between }) => between), asAsync(async (value) => value).args(key)],
        [asFunction(({ value }) => value).inject((c) => ({ value: c.resolve(key) }))],
        [
          asAsync(async (deps) => {
            await settle()
            return deps[key]
          }),
        ],
        [
          asFunction(({ between }) => between),
          asAsync(async ({ v }) => v).inject((c) => ({ v: c.resolve(key) })),
        ],
      ]) {
        const others = between ? { between } : {}
        const error = await failure(
          requestWith({ ...others, cache: resolver.singleton() }).resolveAsync('cache'),
        )
        expect(error).toBeInstanceOf(LifetimeError)
        expect(error.path).toEqual(['cache', ...Object.keys(others), key])
        expect(error.message).toContain('Make "cache" .scoped()')
        expect(
          await requestWith({ ...others, cache: resolver.scoped() }).resolveAsync('cache'),
        ).toBeDefined()
      }
    },
  )

  it.each(['currentUser', 'tx'])('may not reach "%s" later through a kept cradle', (key) => {
    const scope = requestWith({
      lazy: asFunction((deps) => () => deps[key]),
      direct: asFunction((deps) => () => deps[key]).singleton(),
      indirect: asFunction(({ lazy }) => lazy).singleton(),
      custom: { lifetime: 'SINGLETON', resolve: (c) => () => c.resolve(key) },
    })
    expect(scope.cradle[key]).toBeDefined()
    for (const name of ['direct', 'indirect', 'custom'])
      expect(scope.cradle[name]).toThrow(LifetimeError)
  })
})

it("serves a tenant's children with its singleton, built from the tenant's inputs", () => {
  const container = app()
  const tenantOf = (currentUser) =>
    container
      .createScope()
      .registerValue({ currentUser })
      .register({ db: asFunction(({ currentUser }) => [currentUser]).singleton() })
  const [a, b] = [tenantOf('a'), tenantOf('b')]
  expect(a.createScope().registerValue({ currentUser: 'visitor' }).cradle.db).toEqual(['a'])
  expect(a.createScope().cradle.db).toBe(a.cradle.db)
  expect(b.cradle.db).toEqual(['b'])
  expect(container.hasRegistration('db')).toBe(false)
})

it("gives later services a scope's logger, while singletons keep the root's", () => {
  const user = asFunction(({ logger }) => logger)
  const container = app({ early: user.scoped(), late: user.scoped(), shared: user.singleton() })
  const scope = container.createScope()
  expect(scope.cradle.early).toBe('root')
  scope.registerValue({ logger: `${scope.cradle.logger}/child` })
  expect([scope.cradle.late, scope.cradle.shared]).toEqual(['root/child', 'root'])
  expect(container.createScope().cradle.late).toBe('root')
})

it("lets a scope shadow its parent's built singleton and transient", () => {
  const container = app({
    db: fresh().singleton(),
    repo: asFunction(({ db, helper }) => [db, helper]).scoped(),
  })
  const scope = container.createScope()
  const [db] = scope.cradle.repo
  scope.registerValue({ db: 1, helper: 2 })
  expect([scope.cradle.db, scope.cradle.helper]).toEqual([1, 2])
  expect(container.cradle.db).toBe(db)
})
