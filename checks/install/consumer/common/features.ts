// Uses each entry point once, and with that each dependency that core must bring along.
import assert from 'node:assert/strict'
import { asFunction, asValue, createContainer, createToken, ValidationError } from '@scopewire/core'
import { currentScope, runInScope } from '@scopewire/core/ambient'
import { asConfig, buildConfigHelpText } from '@scopewire/core/config'
import { graphOf, toDot, toMermaid } from '@scopewire/core/inspect'
import { loadManifest, loadModules, loadNodeConfig } from '@scopewire/core/node'
import { z } from 'zod'
import { container } from './container.js'
import { container as miswired } from './miswired.js'
import Greeter from './services/greeter.js'

// Wiring checks
assert.deepEqual(container.validate().unchecked, [])
assert.throws(
  // @ts-expect-error: a dependency is missing, and another is captured
  () => miswired.validate(),
  (error) => error instanceof ValidationError && error.problems.length === 2,
)
const mistyped = createContainer().register({
  port: asValue('80'),
  next: asFunction(({ port }: { port: number }) => port + 1),
})
// @ts-expect-error: port is no number
mistyped.validate()

// Graphs
assert.match(toMermaid(graphOf(container)), /todos/)
assert.match(toDot(graphOf(container)), /todos/)

// Composition
export const Base = createToken<number>('Base')
export const composed = createContainer()
  .register(Base, asValue(20))
  .use((inner) => inner.register({ double: asFunction((base: number) => base * 2).args(Base) }))
  .decorate('double', (double) => double + 2)
  .append('plugins', asValue('a'))
  .append('plugins', asValue('b'))
const built: unknown[] = []
composed.intercept((key, next) => {
  built.push(key)
  return next()
})
assert.equal(composed.resolve('double') satisfies number, 42)
assert(built.includes('double'))
assert.deepEqual(composed.resolve('plugins') satisfies string[], ['a', 'b'])
assert.equal(composed.fork().register(Base, asValue(0)).resolve('double'), 2)
composed.save()
composed.register(Base, asValue(1))
assert.equal(composed.resolve('double'), 4)
await composed.restore()
assert.equal(composed.resolve('double'), 42)

// The ambient scope
await container.withScope({ user: 'ada' }, (scope) =>
  runInScope(scope, () => assert.equal(currentScope().cradle.user, 'ada')),
)

// Loading
const loaded = createContainer<Record<string, unknown>>().registerValue({ name: 'Ada' })
await loadModules(loaded, 'dist/services/*.js')
await loadManifest(loaded, 'src/manifest.yaml')
assert.deepEqual(loaded.resolve('greeter'), new Greeter({ name: 'Ada' }))
assert.deepEqual(loaded.resolve('listed'), new Greeter({ name: 'Grace' }))

// Configuration
const options = {
  schema: z.object({ port: z.number(), host: z.string(), debug: z.boolean().default(false) }),
  env: { APP_PORT: '8080' },
  envPrefix: 'APP_',
  cliArgs: ['--app-debug'],
  cliPrefix: 'app-',
}
assert.deepEqual(loadNodeConfig({ ...options, file: 'src/settings.jsonc' }), {
  port: 8080,
  host: 'from-file',
  debug: true,
})
export const configured = createContainer().register({
  config: asConfig({ ...options, defaults: { host: 'localhost' } }),
})
assert.equal(configured.resolve('config').port satisfies number, 8080)
assert.match(buildConfigHelpText(options), /APP_PORT/)
