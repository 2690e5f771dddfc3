import type { Use } from '@scopewire/core'
import { fromPg } from '@scopewire/sql'
import type { Database, Db } from '../domain/db.js'

/** Entry N takes the schema to version N. Once released, an entry never changes: add another. */
const MIGRATIONS: Record<number, string[]> = {
  1: [
    `CREATE TABLE todos (
      id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      user_id text NOT NULL,
      title text NOT NULL,
      completed boolean NOT NULL DEFAULT false
    )`,
    'CREATE INDEX todos_by_user ON todos (user_id, id)',
  ],
  // No foreign key: a point outlives its todo.
  2: ['CREATE TABLE points (todo_id integer PRIMARY KEY, user_id text NOT NULL)'],
}

const LATEST = Object.keys(MIGRATIONS).length

/** Any number will do, as long as every release uses the same. */
const SET_UP_LOCK = 7_001

/** Applies the missing migrations, all or none. */
export function migrate(database: Database): Promise<void> {
  return withSetUpLock(database, async (db) => {
    await db.query('CREATE TABLE IF NOT EXISTS schema_version (version integer PRIMARY KEY)')
    const { rows } = await db.query<{ max: number }>('SELECT max(version) FROM schema_version')
    const current = rows[0]?.max ?? 0
    if (current > LATEST) {
      throw new Error(
        `The database has schema version ${current}, but this release knows only up to ${LATEST}. ` +
          'Run a newer release. Nothing was changed.',
      )
    }
    for (const [version, statements] of Object.entries(MIGRATIONS).slice(current)) {
      for (const statement of statements) await db.query(statement)
      await db.query('INSERT INTO schema_version VALUES ($1)', [Number(version)])
    }
  })
}

/** Makes processes that start at the same moment take turns. */
export async function withSetUpLock(pool: Database, setUp: Use<Db>): Promise<void> {
  await fromPg(pool)(async (db) => {
    await db.query('SET LOCAL statement_timeout = 0')
    await db.query('SELECT pg_advisory_xact_lock($1)', [SET_UP_LOCK])
    await setUp(db)
  })
}
