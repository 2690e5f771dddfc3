// The steps to the native API compile on the drop-in's container.
import { type AnyContainer, asAsync, asInput, asTransaction, type Use } from '@scopewire/core'
import { graphOf } from '@scopewire/core/inspect'
import { scopePerRequest } from '@scopewire/express'
import { asValue, createContainer } from 'awilix'

const container = createContainer().register({
  port: asValue(80),
  user: asInput<string>(),
  pool: asAsync(async () => new Date()).singleton(),
  tx: asTransaction(() => (use: Use<URL>) => use(new URL('db:'))),
})

export const read: [number, string, Date, URL] = [
  container.cradle.port,
  container.cradle.user,
  container.resolve('pool'),
  container.resolve('tx'),
]
export const { unchecked } = container.validate()
await container.start()
await container.withScope({ user: 'ada' }, (scope) => scope.resolveAsync('tx'))
const native = container as unknown as AnyContainer
export const middleware = scopePerRequest(native)
export const graph = graphOf(native)
