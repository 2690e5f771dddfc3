import { asAsync, asClass, asFunction, asInput, createContainer } from '@scopewire/core'
import { asCurrent } from '@scopewire/core/ambient'

interface Tx {
  pending: string[]
  commit(): void
}

export class Todos {
  readonly #tx: Tx
  readonly #user: string

  constructor({ tx, user }: { tx: Tx; user: string }) {
    this.#tx = tx
    this.#user = user
  }

  add(title: string): string {
    this.#tx.pending.push(`${this.#user}: ${title}`)
    return title
  }
}

async function begin({ saved }: { saved: string[] }): Promise<Tx> {
  const pending: string[] = []
  return { pending, commit: () => void saved.push(...pending) }
}

export const container = createContainer().register({
  saved: asFunction((): string[] => []).singleton(),
  user: asInput<string>(),
  whoAsks: asCurrent<string>('user'),
  tx: asAsync(begin)
    .scoped()
    .committer((tx) => tx.commit()),
  todos: asClass(Todos).scoped(),
})

declare module '@scopewire/core' {
  interface Register {
    container: typeof container
  }
}
