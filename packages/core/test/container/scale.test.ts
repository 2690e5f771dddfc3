import { asAsync } from '@scopewire/core'
import { expect, it } from 'vitest'
import { logged, runNode, wire } from './helpers.js'

const keys = (count) => Array.from({ length: count }, (_, at) => `k${at}`)

it.each([8, 9, 40])('keeps %i registrations of a scope, the latest for each key', async (count) => {
  const container = wire({ k0: asAsync(() => Promise.reject(new Error('shadowed'))) })
  const scope = container.createScope()
  for (const key of keys(count)) scope.registerValue(key, 'old')
  for (const key of keys(count)) scope.registerValue(key, key)
  const child = scope.createScope()
  expect(keys(count).map((key) => child.cradle[key])).toEqual(keys(count))
  expect(Object.keys(scope.registrations)).toEqual(keys(count))
  expect(await child.buildAsync(({ k0 }) => k0)).toBe('k0')
})

it.each([12, 13, 49, 700, 2500])('caches and disposes %i scoped instances', async (count) => {
  const log = []
  const container = wire(
    Object.fromEntries(keys(count).map((key) => [key, logged(log, key).scoped()])),
  )
  // The second scope takes a sparse choice, whose slots collide.
  for (const used of [
    keys(count),
    keys(count)
      .filter((_, at) => at % 16 === 0)
      .reverse(),
  ]) {
    const scope = container.createScope()
    const instances = used.map((key) => scope.cradle[key])
    expect(new Set(instances).size).toBe(used.length)
    expect(used.every((key, at) => scope.cradle[key] === instances[at])).toBe(true)
    await scope.dispose()
    expect(log.splice(0)).toEqual(used.toReversed())
  }
})

it.each([
  ['dropped without dispose()', 'await use(container.createScope().registerValue(inputs))'],
  ['run as jobs', 'await container.withScope(inputs, use)'],
])(
  'gives back the memory of 100,000 scopes %s',
  async (_how, statement) => {
    // Kept, they would need several times the heap that the process has.
    const program = `
    import { asAsync, asFunction, asInput, createContainer } from '@scopewire/core'
    const container = createContainer().register({
      user: asInput(),
      pool: asFunction(() => ({})).singleton(),
      tx: asAsync(async ({ user, pool }) => user).scoped().committer(() => {}).disposer(() => {}),
    })
    const use = (scope) => scope.resolveAsync('tx')
    for (let count = 0; count < 100_000; count++) {
      const inputs = { user: new Array(100).fill(count), undeclared: count }
      ${statement}
    }
    console.log(container.hasRegistration('pool'))`
    expect(await runNode(program, ['--max-old-space-size=32'])).toBe('true')
  },
  120_000,
)
