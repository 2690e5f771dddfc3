import { asInput, createContainer } from '@scopewire/core'
import { asCurrent, runInScope } from '@scopewire/core/ambient'
import { expectEqual } from './scenario.js'

/** Two scopes that overlap each see their own user. */
export async function checkAmbient() {
  const container = createContainer().register({ user: asInput(), whoAsks: asCurrent('user') })
  const whoAsks = container.resolve('whoAsks')
  const ask = (user, delayMs) =>
    container.withScope({ user }, (scope) =>
      runInScope(scope, async () => {
        await new Promise((resolve) => setTimeout(resolve, delayMs))
        return whoAsks()
      }),
    )
  expectEqual(await Promise.all([ask('ada', 10), ask('grace', 1)]), ['ada', 'grace'])
  await container.dispose()
}
