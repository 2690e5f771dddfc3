import { fromDrizzle } from '@scopewire/sql'
import { sql } from 'drizzle-orm'
import { mysqlTable, varchar } from 'drizzle-orm/mysql-core'
import { drizzle as withMysql2 } from 'drizzle-orm/mysql2'
import { drizzle as withPg } from 'drizzle-orm/node-postgres'
import { pgTable, text } from 'drizzle-orm/pg-core'
import { drizzle as withPostgresJs } from 'drizzle-orm/postgres-js'
import postgres from 'postgres'
import { mysql2Pool } from './mysql2.js'
import { pgPool } from './pg.js'

const on = (connect, items, rowsOf) => ({
  open(url) {
    const db = connect(url, { schema: { items }, mode: 'default' })
    return {
      runner: (isolationLevel) => fromDrizzle(db, isolationLevel && { isolationLevel }),
      close: () => db.$client.end(),
    }
  },
  insert: (tx, name) => tx.insert(items).values({ name }).execute(),
  sql: async (tx, statement) => rowsOf(await tx.execute(sql.raw(statement))),
  savepoint: (tx, work) => tx.transaction(work),
  later(tx) {
    const builder = tx.insert(items)
    const statement = builder.values({ name: sql.placeholder('name') }).prepare('insert')
    return {
      'a builder': (name) => builder.values({ name }),
      'a prepared statement': (name) => statement.execute({ name }),
      'a relational query': (name) =>
        tx.query.items.findMany().then(() => builder.values({ name })),
    }
  },
  endings: { rollback: (tx) => tx.rollback() },
})

const pgItems = pgTable('items', { name: text().primaryKey() })
const mysqlItems = mysqlTable('items', { name: varchar({ length: 100 }).primaryKey() })

export const drizzleOnPg = on(
  (url, config) => withPg(pgPool(url), config),
  pgItems,
  ({ rows }) => rows,
)
export const drizzleOnPostgresJs = on(
  (url, config) => withPostgresJs(postgres(url, { max: 2 }), config),
  pgItems,
  (rows) => rows,
)
export const drizzleOnMysql2 = {
  ...on(
    (url, config) => withMysql2(mysql2Pool(url), config),
    mysqlItems,
    ([rows]) => rows,
  ),
  rows: (tx) => tx.select({ n: sql`n` }).from(sql`many`).iterator(),
}
