import {
  aliasTo,
  asAsync,
  asClass,
  asFunction,
  asInput,
  asSignal,
  asValue,
  Lifetime,
  LifetimeError,
} from '@scopewire/core'
import { expect, it, vi } from 'vitest'
import { fresh, thrown, wire } from './helpers.js'

it.each([[() => 1], [Promise.resolve(1)], [undefined], [null], [0]])(
  'asValue gives %s as it is',
  (value) => {
    const container = wire({ value: asValue(value) })
    expect(container.resolve('value')).toBe(value)
    expect(container.cradle.value).toBe(value)
  },
)

it.each([
  ['asFunction', (options) => asFunction(() => ({}), options)],
  ['asClass', (options) => asClass(class {}, options)],
  ['asAsync', (options) => asAsync(async () => ({}), options)],
])('%s is transient unless told, and takes options', async (_name, as) => {
  const dispose = vi.fn()
  const container = wire({ many: as(), one: as({ lifetime: Lifetime.SINGLETON, dispose }) })
  expect(await container.resolveAsync('many')).not.toBe(await container.resolveAsync('many'))
  const one = await container.resolveAsync('one')
  expect(await container.resolveAsync('one')).toBe(one)
  await container.dispose()
  expect(dispose.mock.calls.map(([value]) => value === one)).toEqual([true])
})

it('names the lifetimes with strings', () => {
  expect(Lifetime).toEqual({ SINGLETON: 'SINGLETON', SCOPED: 'SCOPED', TRANSIENT: 'TRANSIENT' })
})

it('hands over the promise that an asFunction returns', async () => {
  const promise = Promise.resolve(1)
  const container = wire({
    later: asFunction(() => promise),
    db: asAsync(async () => 'db'),
    user: asFunction(({ later, db }) => ({ later, db })),
  })
  expect(container.resolve('later')).toBe(promise)
  expect((await container.resolveAsync('user')).later).toBe(promise)
})

it.each(['singleton', 'scoped'])('caches an undefined %s', (lifetime) => {
  const factory = vi.fn()
  const scope = wire({ nothing: asFunction(factory)[lifetime]() }).createScope()
  expect([scope.cradle.nothing, scope.resolve('nothing')]).toEqual([undefined, undefined])
  expect(factory).toHaveBeenCalledOnce()
})

it('takes an input from each scope, or from its default', () => {
  const container = wire({ user: asInput(), locale: asInput().default('en') })
  const scope = container.createScope()
  expect(thrown(() => scope.cradle.user)).toMatchObject({
    name: 'ResolutionError',
    code: 'INPUT_NOT_SUPPLIED',
  })
  expect(scope.cradle.locale).toBe('en')
  scope.registerValue({ user: 'ada', locale: undefined })
  expect([scope.cradle.user, scope.cradle.locale]).toEqual(['ada', undefined])
  expect(container.createScope().cradle.locale).toBe('en')
})

it("gives the scope's signal through asSignal", () => {
  const scope = wire({ signal: asSignal() }).createScope()
  expect(scope.cradle.signal).toBeInstanceOf(AbortSignal)
  expect(scope.cradle.signal).toBe(scope.signal)
  expect(scope.createScope().cradle.signal).not.toBe(scope.signal)
})

it("gives an alias its target's instance and lifetime", () => {
  const container = wire({
    alias: aliasTo('scoped'),
    scoped: fresh().scoped(),
    other: aliasTo('many'),
    many: fresh(),
  })
  const scope = container.createScope()
  expect(scope.cradle.alias).toBe(scope.cradle.scoped)
  expect(scope.cradle.other).not.toBe(scope.cradle.other)
  expect(() => container.resolve('alias')).toThrow(LifetimeError)
})

it('takes any object with a resolve method as a resolver', () => {
  const container = wire({
    many: { resolve: (from) => ({ from }) },
    one: {
      lifetime: 'SINGLETON',
      label: 'mine',
      resolve(from) {
        return { from, label: this.label }
      },
    },
  })
  const scope = container.createScope()
  expect(scope.cradle.many.from).toBe(scope)
  expect(scope.cradle.many).not.toBe(scope.cradle.many)
  expect(scope.cradle.one.from).toBe(container)
  expect(scope.cradle.one.label).toBe('mine')
  expect(scope.cradle.one).toBe(container.cradle.one)
})
