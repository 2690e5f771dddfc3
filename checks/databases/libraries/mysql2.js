import { promisify } from 'node:util'
import { fromMysql2 } from '@scopewire/sql'
import mysql from 'mysql2/promise'
import { savepointsBy } from './savepoints.js'

export const mysql2Pool = (uri) => mysql.createPool({ uri, connectionLimit: 2 })

const INSERT = 'INSERT INTO items VALUES (?)'
const sql = async (tx, text) => (await tx.query(text))[0]

export const mysql2 = {
  open(url) {
    const pool = mysql2Pool(url)
    return {
      runner: (mode) => fromMysql2(pool, mode && `ISOLATION LEVEL ${mode}`),
      close: () => pool.end(),
    }
  },
  insert: (tx, name) => tx.query(INSERT, [name]),
  sql,
  savepoint: savepointsBy(sql),
  async later(tx) {
    const statement = await tx.prepare(INSERT)
    const { connection } = tx
    return {
      execute: (name) => tx.execute(INSERT, [name]),
      'a prepared statement': (name) => statement.execute([name]),
      'the callback API': (name) => promisify(connection.query).call(connection, INSERT, [name]),
    }
  },
  endings: {
    commit: (tx) => tx.commit(),
    rollback: (tx) => tx.rollback(),
    beginTransaction: (tx) => tx.beginTransaction(),
    release: (tx) => tx.release(),
    destroy: (tx) => tx.destroy(),
  },
  rows: (tx, text) => tx.connection.query(text).stream(),
}
