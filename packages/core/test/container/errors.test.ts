import { runInNewContext } from 'node:vm'
import {
  aliasTo,
  asAsync,
  asClass,
  asFunction,
  asInput,
  asValue,
  createContainer,
  createToken,
  ScopewireError,
} from '@scopewire/core'
import { describe, expect, it } from 'vitest'
import { failure, fresh, thrown, wire } from './helpers.js'

const app = (more = {}) =>
  wire({
    todos: asFunction(({ repo }) => repo),
    repo: asFunction(({ database }) => database),
    ...more,
  })

it('gives the path, near names and a fix, but no value', () => {
  const error = thrown(() =>
    app({ dataBase: asValue('hunter2'), unrelated: fresh() }).resolve('todos'),
  )
  expect(error).toBeInstanceOf(ScopewireError)
  expect(error).toMatchObject({
    name: 'ResolutionError',
    code: 'MISSING_KEY',
    path: ['todos', 'repo', 'database'],
  })
  expect(error.message).toMatch(/todos -> repo -> database.*Did you mean "dataBase"\?/)
  expect(error.stack).not.toContain('hunter2')
})

it('leads from a missing key to a supplied input, fix by fix', () => {
  const container = app()
  expect(() => container.validate()).toThrow('asInput()')
  container.register({ database: asInput() }).validate()
  expect(() => container.resolve('todos')).toThrow('createScope()')
  const scope = container.createScope()
  expect(() => scope.resolve('todos')).toThrow(/registerValue\(\).*\.default\(\)/)
  expect(scope.registerValue({ database: 1 }).resolve('todos')).toBe(1)
  expect(
    container
      .register({ database: asInput().default(2) })
      .createScope()
      .resolve('todos'),
  ).toBe(2)
})

it.each(['singleton', 'scoped', 'transient'])(
  'reports a cycle of %s services, every time',
  (lifetime) => {
    const scope = wire({
      a: asFunction(({ b }) => b)[lifetime](),
      b: asFunction((deps) => deps.a)[lifetime](),
    }).createScope()
    expect(thrown(() => scope.cradle.a)).toMatchObject({
      name: 'CycleError',
      code: 'CYCLE',
      path: ['a', 'b', 'a'],
    })
    expect(thrown(() => scope.cradle.b).path).toEqual(['b', 'a', 'b'])
  },
)

it('sees no cycle when one key is built in a scope and in the root at once', () => {
  const container = wire({
    name: asValue('root'),
    label: asFunction(({ name }) => name),
    shared: asFunction(({ label }) => label).singleton(),
  })
  expect(container.createScope().register({ name: aliasTo('shared') }).cradle.label).toBe('root')
})

describe.each([
  ['asFunction', asFunction],
  ['asAsync', asAsync],
])('what an %s factory throws', (_name, as) => {
  const throwing = (error) =>
    failure(
      app({
        database: as(() => {
          throw error
        }),
      }).resolveAsync('todos'),
    )

  it.each([[new RangeError('no')], [runInNewContext('new Error("another realm")')]])(
    'is the same object, with a hidden path: %s',
    async (error) => {
      expect(await throwing(error)).toBe(error)
      expect(Object.getOwnPropertyDescriptor(error, 'resolutionPath')).toMatchObject({
        value: ['todos', 'repo', 'database'],
        enumerable: false,
      })
    },
  )

  it.each([[Object.freeze(new Error('frozen'))], ['text'], [undefined]])(
    'passes untouched if it can take no path: %s',
    async (error) => {
      expect(await throwing(error)).toBe(error)
    },
  )
})

describe('a long chain', () => {
  const chain = (length, link, container = createContainer()) => {
    container.register({ [`k${length}`]: fresh() })
    for (let at = 1; at < length; at++) container.register(`k${at}`, link(`k${at + 1}`))
    return container
  }

  it.each([
    ['opaque', (next) => asFunction((deps) => deps[next]).scoped()],
    [
      'positional',
      (next) =>
        asFunction((value) => value)
          .args(next)
          .singleton(),
    ],
    ['alias', aliasTo],
    [
      'async',
      (next) =>
        asAsync(async (value) => value)
          .args(next)
          .scoped(),
    ],
    [
      'injected',
      (next) =>
        asAsync(async (value) => value)
          .args(next)
          .inject(() => ({})),
    ],
  ])('of %s links works to a depth of 500, and is a clear error beyond', async (_name, link) => {
    const ask = (length) =>
      chain(length, link)
        .intercept((_key, next) => next())
        .createScope()
        .resolveAsync('k1')
    expect(await ask(500)).toEqual({})
    const error = await failure(ask(5000))
    expect(error).toMatchObject({ name: 'ResolutionError', code: 'TOO_DEEP' })
    expect(error.message.length).toBeLessThan(300)
  })

  it('is the same clear error when the stack ends before the limit', () => {
    const scope = chain(
      5000,
      (next) => asFunction((deps) => deps[next]),
      createContainer().createScope(),
    )
    for (let count = 0; count < 50; count++) scope.intercept((_key, next) => next())
    expect(thrown(() => scope.resolve('k1')).code).toBe('TOO_DEEP')
  })
})

it.each([
  () => asFunction(1),
  () => asFunction(class {}),
  () => asAsync(),
  () => asClass(() => {}),
  () => asClass(Map, { lifetime: 'singleton' }),
  () => asClass(Map, { lifeTime: 'SINGLETON' }),
  () => asClass(Map, { dispose: 'close' }),
  () => asValue(1).scoped(),
  () => aliasTo(),
  () => createToken(),
  () => fresh().default(1),
  () => fresh().disposer(),
  () => fresh().committer(1),
  () => fresh().inject({}),
  () => fresh().init(),
  () => fresh().args(['a']),
  () => fresh().needs(undefined),
  (c) => c.register('a'),
  (c) => c.register(null),
  (c) => c.registerValue(new Map([['a', 1]])),
  (c) => c.registerClass({ a: [Map, 'forever'] }),
  (c) => c.resolve(1),
  (c) => c.build('a'),
  (c) => c.append('a', 1),
  (c) => c.use(),
  (c) => c.intercept(),
  (c) => c.withScope(() => {}),
  (c) => c.waitUntil(() => {}),
  (c) => c.fork([]),
  (c) => c.dispose({ timeoutMs: -1 }),
  (c) => c.dispose({ timeout: 1 }),
])('refuses bad arguments at the call that gave them (%#)', (call) => {
  expect(thrown(() => call(createContainer()))).toMatchObject({
    name: 'RegistrationError',
    code: 'INVALID_ARGUMENT',
  })
})

it("says what to write instead of awilix's options", () => {
  expect(() => createContainer({ injectionMode: 'CLASSIC' })).toThrow('.args()')
  expect(() => createContainer({ strict: true })).toThrow('always on')
})

it('works as before after a factory overflowed the stack', () => {
  const container = wire({ leaf: fresh().needs('other'), other: fresh() })
  const descend = (deps) => deps.leaf && descend(deps) + 1
  container.register({ runaway: asFunction(descend).singleton() })
  expect(() => container.resolve('runaway')).toThrow(RangeError)
  expect(container.resolve('leaf')).toEqual({})
  expect(thrown(() => container.resolve('absent')).path).toEqual(['absent'])
})
