import { destroyAtEnd, type Stream } from './cursors.js'
import type { Fence } from './fence.js'
import {
  deferredRollback,
  type Emitter,
  listeningUntilEnd,
  type Method,
  refusedCommit,
  standIn,
} from './stand-in.js'
import { textOf } from './statements.js'

type Query = Method<Promise<unknown>>

export interface Mysql2Connection extends Emitter {
  query: Query
  execute: Query
  prepare: Method<Promise<{ execute: Query; close: Query }>>
  release(): void
  destroy(): void
  /** The callback API, which is how rows are streamed. */
  connection: CallbackConnection
}

interface CallbackConnection extends Emitter {
  addCommand(command: { stream?: Method<Stream> }): unknown
}

export function fencedMysql2Connection(fence: Fence, real: Mysql2Connection): Mysql2Connection {
  const send = (sql: unknown, query: () => Promise<unknown>): Promise<unknown> =>
    fence.sendInTurn(textOf(sql), query)

  async function prepare(sql: unknown): Promise<unknown> {
    const statement = await fence.sendInTurn(textOf(sql), () => real.prepare(sql))
    return standIn(statement, {
      execute: (...args: unknown[]) => send(sql, () => statement.execute(...args)),
      // The connection caches its statements, so by now this one may be another user's.
      close: async () => fence.refusal() || statement.close(),
    })
  }

  const commit = (): Promise<never> => refusedCommit(fence)
  const rollback = (): Promise<void> => deferredRollback(fence)
  return standIn(real, {
    query: (...args: unknown[]) => send(args[0], () => real.query(...args)),
    execute: (...args: unknown[]) => send(args[0], () => real.execute(...args)),
    prepare,
    beginTransaction: commit,
    changeUser: commit,
    reset: commit,
    commit,
    rollback,
    end: rollback,
    connection: fencedCallbackConnection(fence, real.connection),
    ...listeningUntilEnd(fence, real),
  })
}

/** The promise API's other methods, `release` among them, also come through here. */
function fencedCallbackConnection(fence: Fence, real: CallbackConnection): CallbackConnection {
  const giveUp = (): void => void fence.endedByHand()
  const addCommand: CallbackConnection['addCommand'] = (command) => {
    fence.admit(textOf(command))
    const { stream } = command
    if (stream) {
      command.stream = (...args) => {
        const rows = stream.apply(command, args)
        destroyAtEnd(fence, rows)
        return rows
      }
    }
    return real.addCommand(command)
  }
  return standIn(real, {
    addCommand,
    release: giveUp,
    destroy: giveUp,
    end: giveUp,
    ...listeningUntilEnd(fence, real),
  })
}
