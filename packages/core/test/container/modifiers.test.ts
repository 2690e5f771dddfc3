import {
  asClass,
  asFunction,
  asInput,
  asValue,
  createContainer,
  createToken,
  RegistrationError,
} from '@scopewire/core'
import { describe, expect, it } from 'vitest'
import { fresh, logged, thrown, wire } from './helpers.js'

it('leaves the resolver that a modifier was called on as it was', () => {
  const base = fresh()
  const container = wire({ one: base.singleton(), many: base.singleton().transient(), base })
  base.needs('missing')
  expect(container.cradle.one).toBe(container.cradle.one)
  expect(container.cradle.many).not.toBe(container.cradle.many)
  expect(container.cradle.base).not.toBe(container.cradle.base)
})

it('refuses a committer on a singleton or on asFunction(async ...)', () => {
  const commit = () => {}
  expect(() => fresh().singleton().committer(commit)).toThrow(RegistrationError)
  expect(() => fresh().committer(commit).singleton()).toThrow(RegistrationError)
  expect(() => asFunction(async () => 1).committer(commit)).toThrow(/asAsync/)
})

describe('.inject', () => {
  it("gives values to this consumer alone, ahead of the container's", () => {
    const { cradle } = wire({
      size: asValue(1),
      inner: asFunction(({ size }) => size),
      outer: asFunction(({ size, inner }) => [size, inner]).inject((c) => ({
        size: c.resolve('size') + 1,
      })),
    })
    expect([cradle.outer, cradle.size]).toEqual([[2, 1], 1])
  })

  it('accumulates, and feeds .args and .init', () => {
    const resolver = asFunction((a, b) => [a, b])
      .args('a', 'b')
      .inject(() => ({ a: 1, b: 1 }))
      .inject(() => ({ b: 2, c: 3 }))
      .init((list, { c }) => list.push(c))
    expect(createContainer().build(resolver)).toEqual([1, 2, 3])
  })

  it('refuses an async injector', () => {
    const resolver = fresh().inject(async () => ({ a: 1 }))
    expect(() => createContainer().build(resolver)).toThrow(RegistrationError)
  })
})

it('.args calls with values by position', () => {
  const port = createToken('port')
  const container = wire({ host: asValue('here'), [port]: asValue(80) })
  expect(container.build(asClass(Array).args('host', port))).toEqual(['here', 80])
  expect(container.build(asFunction((...given) => given).args())).toEqual([])
})

describe('.init', () => {
  it('finishes before anyone receives the value, once for a cached one', () => {
    const { cradle } = wire({
      name: asValue('x'),
      list: asFunction(() => [])
        .singleton()
        .init((list, { name }) => list.push(name))
        .init((list) => list.push('y')),
      copy: asFunction(({ list }) => [...list]),
    })
    expect([cradle.copy, cradle.copy]).toEqual([
      ['x', 'y'],
      ['x', 'y'],
    ])
  })

  it('must be synchronous', () => {
    const resolver = fresh().init(() => Promise.reject(new Error('late')))
    expect(() => createContainer().build(resolver)).toThrow(/synchronous/)
  })

  it('leaves an instance that it failed on to be disposed, but not committed', async () => {
    const log = []
    const tx = logged(log, 'disposed')
      .scoped()
      .committer(() => log.push('committed'))
      .init(() => {
        throw new Error('no')
      })
    await wire({ tx }).withScope({}, (scope) => thrown(() => scope.cradle.tx))
    expect(log).toEqual(['disposed'])
  })
})

it('.needs builds its keys first, and a transient only once', () => {
  const log = []
  const container = wire({
    a: asFunction(() => log.push('a')),
    b: asFunction(() => log.push('b')),
    user: asFunction((deps) => log.push('user') && deps.a)
      .needs('a')
      .needs('b'),
  })
  expect(container.resolve('user')).toBe(1)
  expect(log).toEqual(['a', 'b', 'user'])
})

it('.optional gives undefined for a missing key or an unsupplied input', () => {
  const scope = wire({ here: asValue(1), input: asInput() }).createScope()
  const resolver = asFunction((deps) => [deps.here, deps.absent, deps.input])
  expect(scope.build(resolver.optional('here', 'absent').optional('input'))).toEqual([
    1,
    undefined,
    undefined,
  ])
})
