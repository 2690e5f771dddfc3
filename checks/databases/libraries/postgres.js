import { fromPostgres } from '@scopewire/sql'
import postgres from 'postgres'
import olderPostgres from 'postgres3'

const on = (connect, endings) => ({
  open(url) {
    const sql = connect(url, { max: 2 })
    return {
      runner: (mode) => fromPostgres(sql, mode && `isolation level ${mode}`),
      close: () => sql.end({ timeout: 1 }),
    }
  },
  insert: (tx, name) => tx`INSERT INTO items ${tx({ name })}`.execute(),
  sql: (tx, text) => tx.unsafe(text).execute(),
  savepoint: (tx, work) => tx.savepoint(work),
  later(tx) {
    const built = tx`INSERT INTO items VALUES ('a builder')`
    const cursor = tx`INSERT INTO items VALUES ('a cursor') RETURNING *`.cursor()
    return {
      'a builder': () => built,
      async 'a cursor'() {
        for await (const _ of cursor);
      },
    }
  },
  endings: { prepare: (tx) => tx.prepare('later'), ...endings },
  rows: (tx, text) => tx.unsafe(text).cursor(10),
})

// With or without a runner, it gives a killed connection's error to the next query on its successor.
export const postgres3 = { ...on(olderPostgres), repeatsFatalErrors: true }
export const postgres4 = on(postgres, { rollback: (tx) => tx.rollback() })
