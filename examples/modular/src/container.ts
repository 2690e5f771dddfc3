import { type AnyContainer, asInput, createContainer } from '@scopewire/core'
import { loadModules } from '@scopewire/core/node'
import type { User } from './services/users.js'

export async function createAppContainer(): Promise<AnyContainer> {
  const container: AnyContainer = createContainer().register({ currentUser: asInput<User>() })
  // note-store.js becomes `noteStore`. The compiler can't see loaded keys, but start() checks them.
  await loadModules(container, [['services/*.js', 'SCOPED']], {
    cwd: new URL('.', import.meta.url),
  })
  await container.start()
  return container
}
