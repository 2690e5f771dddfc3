// A database of its own for a test file, seen from outside the library under test.
import { randomUUID } from 'node:crypto'
import pg from 'pg'

const SCHEMA = `
  CREATE TABLE items (name text PRIMARY KEY);
  CREATE TABLE counters (id integer PRIMARY KEY, value integer NOT NULL);
  CREATE TABLE children (parent text REFERENCES items INITIALLY DEFERRED);
  CREATE VIEW many AS SELECT generate_series(1, 100000) AS n;

  -- A commit that wrote an item waits for whoever holds the lock.
  CREATE FUNCTION wait_for_lock() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END';
  CREATE CONSTRAINT TRIGGER wait_for_lock AFTER INSERT ON items
    INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION wait_for_lock()`

const LIBRARY = `FROM pg_stat_activity WHERE datname = current_database()
  AND backend_type = 'client backend' AND application_name <> 'observer'`

async function connect(connectionString) {
  const client = new pg.Client({ connectionString, application_name: 'observer' })
  await client.connect()
  return Object.assign(async (text) => (await client.query(text)).rows, { end: () => client.end() })
}

export async function emptyPostgres() {
  const name = `check_${randomUUID().replaceAll('-', '')}`
  const admin = await connect(`${process.env.POSTGRES}/postgres`)
  await admin(`CREATE DATABASE ${name}`)
  await admin(`ALTER DATABASE ${name} SET deadlock_timeout = '20ms'`)
  await admin.end()
  return `${process.env.POSTGRES}/${name}`
}

export async function observePostgres() {
  const url = await emptyPostgres()
  const [sql, rival] = [await connect(url), await connect(url)]
  await sql(SCHEMA)
  // So the library's side of a deadlock is the one to find it, and to give up.
  await rival("SET deadlock_timeout = '1h'")
  return {
    url,
    sql,
    rival,
    beginRival: () => rival('BEGIN'),
    rivalWaits: async () =>
      (
        await sql(
          'SELECT FROM pg_locks WHERE NOT granted AND pid IN (SELECT pid FROM pg_stat_activity WHERE datname = current_database())',
        )
      ).length > 0,
    holdCommits: () => rival('SELECT pg_advisory_lock(1)'),
    freeCommits: () => rival('SELECT pg_advisory_unlock_all()'),
    heldCommits: () => sql(`SELECT pid ${LIBRARY} AND wait_event = 'advisory'`),
    sleep: 'SELECT 1 FROM pg_sleep(20)',
    sleepers: () => sql(`SELECT pid ${LIBRARY} AND wait_event = 'PgSleep'`),
    transactions: () => sql(`SELECT state, query ${LIBRARY} AND state <> 'idle'`),
    killConnections: () => sql(`SELECT pg_terminate_backend(pid, 5000) ${LIBRARY}`),
    close: () => Promise.all([sql.end(), rival.end()]),
  }
}
