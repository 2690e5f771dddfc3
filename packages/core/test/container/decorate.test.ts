import { aliasTo, asAsync, asFunction, asInput, asValue, RegistrationError } from '@scopewire/core'
import { describe, expect, it } from 'vitest'
import { fresh, wire } from './helpers.js'

describe.each([
  ['asFunction', asFunction],
  ['asAsync', asAsync],
])('over %s', (_name, as) => {
  it.each([
    ['singleton', 1],
    ['scoped', 2],
    ['transient', 4],
  ])('keeps the lifetime %s', async (lifetime, count) => {
    const container = wire({ a: as(() => 'inner')[lifetime]() }).decorate('a', (inner) => [inner])
    const [one, two] = [container.createScope(), container.createScope()]
    const all = await Promise.all([one, one, two, two].map((scope) => scope.resolveAsync('a')))
    expect(all).toEqual(Array(4).fill(['inner']))
    expect(new Set(all).size).toBe(count)
  })

  it('stacks, takes dependencies, and gives hooks the inner value', async () => {
    const log = []
    const container = wire({
      tag: as(() => 'b'),
      tx: as(() => 'tx')
        .scoped()
        .committer((tx) => log.push(tx))
        .disposer((tx) => log.push(tx)),
    })
      .decorate('tx', (inner) => `a(${inner})`)
      .decorate('tx', (inner, { tag }) => `${tag}(${inner})`)
    expect(await container.withScope({}, (scope) => scope.resolveAsync('tx'))).toBe('b(a(tx))')
    expect(log).toEqual(['tx', 'tx'])
  })
})

it('is dropped when the key is replaced', () => {
  const container = wire({ a: asValue(1) }).decorate('a', (inner) => [inner])
  expect(container.createScope().registerValue({ a: 2 }).cradle.a).toBe(2)
  expect(container.registerValue({ a: 3 }).cradle.a).toBe(3)
})

it("wraps the root's singleton for one scope alone", () => {
  const container = wire({ a: fresh().singleton() })
  const scope = container.createScope().decorate('a', (inner) => [inner])
  expect(scope.cradle.a[0]).toBe(container.cradle.a)
})

it("takes the lifetime of an alias's target", () => {
  const { cradle } = wire({ a: fresh().singleton(), b: aliasTo('a') }).decorate('b', (inner) => [
    inner,
  ])
  expect(cradle.b).toBe(cradle.b)
})

it('refuses a missing key, an input and a built singleton', () => {
  const container = wire({ user: asInput(), built: fresh().singleton() })
  container.resolve('built')
  expect(() => container.decorate('absent', (inner) => inner)).toThrow(/"absent" is not registered/)
  expect(() => container.decorate('user', (inner) => inner)).toThrow(RegistrationError)
  expect(() => container.decorate('built', (inner) => inner)).toThrow(RegistrationError)
})
