import { once } from 'node:events'
import { promisify } from 'node:util'
import { fromPg } from '@scopewire/sql'
import pg from 'pg'
import Cursor from 'pg-cursor'
import QueryStream from 'pg-query-stream'
import { savepointsBy } from './savepoints.js'

/** With the listener that pg asks for, which hears only of idle connections. */
export const pgPool = (connectionString) =>
  new pg.Pool({ connectionString, max: 2 }).on('error', () => {})

const INSERT = 'INSERT INTO items VALUES ($1)'
const sql = async (tx, text) => (await tx.query(text)).rows

export const nodePostgres = {
  open(url) {
    const pool = pgPool(url)
    return {
      runner: (mode) => fromPg(pool, mode && `ISOLATION LEVEL ${mode}`),
      close: () => pool.end(),
    }
  },
  insert: (tx, name) => tx.query(INSERT, [name]),
  sql,
  savepoint: savepointsBy(sql),
  later: (tx) => ({
    'a named statement': (name) => tx.query({ name: 'insert', text: INSERT, values: [name] }),
    'a callback': (name) => promisify(tx.query)(INSERT, [name]),
    'a callback in the config': (name) =>
      promisify((callback) => tx.query({ text: INSERT, values: [name], callback }))(),
    'a Query': (name) => once(tx.query(new pg.Query(INSERT, [name])), 'end'),
    'a cursor': (name) => tx.query(new Cursor(INSERT, [name])).read(1),
  }),
  endings: { release: (tx) => tx.release(), end: (tx) => tx.end() },
  rows: (tx, text) => tx.query(new QueryStream(text)),
}
