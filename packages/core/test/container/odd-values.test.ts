// Instances, resolvers and uses of the cradle that are unusual, but not wrong.
import { asAsync, asClass, asFunction, asValue } from '@scopewire/core'
import { expect, it } from 'vitest'
import { thrown, wire } from './helpers.js'

it("calls a custom resolver's dispose as a method", async () => {
  const resolver = {
    closed: [],
    resolve: () => 'value',
    dispose(value) {
      this.closed.push(value)
    },
  }
  await wire({ resolver }).withScope({}, (scope) => scope.cradle.resolver)
  expect(resolver.closed).toEqual(['value'])
})

it('builds a Proxy that throws on unknown keys, and finds the dispose method that it has', async () => {
  const log = []
  const strict = (members) =>
    class {
      constructor() {
        const get = (target, key) => target[key] ?? expect.unreachable()
        // biome-ignore lint/correctness/noConstructorReturn: that is the case under test
        return new Proxy(members, { get })
      }
    }
  const root = wire({
    config: asClass(strict({ port: 1 })),
    file: asClass(strict({ [Symbol.dispose]: () => log.push('closed') })).needs('config'),
  })
  expect(root.cradle.config.port).toBe(1)
  root.resolve('file')
  await root.dispose()
  expect(log).toEqual(['closed'])
})

it('reads through an heir of the cradle, and says how to read through a Proxy', () => {
  const { cradle } = wire({ db: asValue('db') })
  // The second round finds a getter.
  for (let round = 0; round < 2; round++) {
    expect(thrown(() => new Proxy(cradle, {}).db).message).toContain('get: (cradle, key)')
    expect(new Proxy(cradle, {}).then).toBeUndefined()
    expect(Object.create(cradle).db).toBe('db')
    expect(new Proxy(cradle, { get: (cradle, key) => cradle[key] }).db).toBe('db')
  }
})

it('has a cradle that spreads to nothing', () => {
  const { cradle } = wire({ length: asValue(3) })
  expect([[...cradle], Array.from(cradle), { ...cradle }]).toEqual([[], [], {}])
})

it.each([asFunction, asAsync])(
  'sees no cycle when a tenant and the root each build one transient (%#)',
  async (as) => {
    const root = wire({
      url: asValue('main'),
      conn: as(({ url }) => `conn(${url})`),
      directory: asFunction(({ conn }) => `directory(${conn})`).singleton(),
    })
    const tenant = root.createScope().register({ url: asFunction(({ directory }) => directory) })
    expect(await tenant.resolveAsync('conn')).toBe('conn(directory(conn(main)))')
  },
)
