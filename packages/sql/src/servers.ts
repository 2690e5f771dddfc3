/** How to learn from a kind of server that a transaction is still the one that was begun. */
export interface Server {
  /** Whether a failed statement blocks the rest. If not, later ones may run outside any transaction. */
  readonly blocksAfterFailure: boolean
  /** Sent after BEGIN. */
  readonly mark?: string
  /** Sent before COMMIT. It fails if the transaction is gone. */
  readonly check?: string
  /** Like `check`, but can be sent at any time. */
  readonly probe?: readonly string[]
}

// A savepoint needs a healthy transaction. One made at BEGIN would forbid SET TRANSACTION.
export const POSTGRES: Server = { blocksAfterFailure: true, check: 'SAVEPOINT scopewire' }

/** For a runner that reads the server's answer to COMMIT, and so needs no statement of its own. */
export const POSTGRES_DIRECT: Server = { blocksAfterFailure: true }

// Here a savepoint can be made anywhere, but lasts only as long as its transaction.
export const MYSQL: Server = {
  blocksAfterFailure: false,
  mark: 'SAVEPOINT scopewire',
  check: 'RELEASE SAVEPOINT scopewire',
  probe: ['SAVEPOINT scopewire_probe', 'RELEASE SAVEPOINT scopewire_probe'],
}

export const OTHER: Server = { blocksAfterFailure: false }

export function serverNamed(dialect: string): Server {
  if (/postgres|cockroach/.test(dialect)) return POSTGRES
  return /mysql|maria/.test(dialect) ? MYSQL : OTHER
}
