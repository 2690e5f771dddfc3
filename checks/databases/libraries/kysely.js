import { fromKysely } from '@scopewire/sql'
import { CompiledQuery, Kysely, MysqlDialect, PostgresDialect } from 'kysely'
import Cursor from 'pg-cursor'
import { mysql2Pool } from './mysql2.js'
import { pgPool } from './pg.js'
import { savepointsBy } from './savepoints.js'

const sql = async (tx, text) => (await tx.executeQuery(CompiledQuery.raw(text))).rows

const on = (dialectFor) => ({
  open(url) {
    const db = new Kysely({ dialect: dialectFor(url) })
    return {
      runner: (isolationLevel) => fromKysely(db, { isolationLevel }),
      close: () => db.destroy(),
    }
  },
  insert: (tx, name) => tx.insertInto('items').values({ name }).execute(),
  sql,
  savepoint: savepointsBy(sql),
  later(tx) {
    const [builder, copy] = [tx.insertInto('items'), tx.withoutPlugins()]
    return {
      'a builder': (name) => builder.values({ name }).execute(),
      'a copy': (name) => copy.insertInto('items').values({ name }).execute(),
    }
  },
  endings: {},
  rows: (tx) => tx.selectFrom('many').selectAll().stream(),
})

export const kyselyOnPg = on((url) => {
  // Kysely hides its clients, so this listener is the app's to add, as the manual says.
  const pool = pgPool(url).on('connect', (client) => client.on('error', () => {}))
  return new PostgresDialect({ pool, cursor: Cursor })
})
export const kyselyOnMysql2 = on((url) => new MysqlDialect({ pool: mysql2Pool(url).pool }))
