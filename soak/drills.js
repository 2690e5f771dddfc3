// Tests of the example that need a server. Each gets an empty database.
import assert from 'node:assert/strict'
import { fromPg } from '@scopewire/sql'
import { openDatabase } from '../examples/todos/dist/db/open.js'
import { openQueue } from '../examples/todos/dist/jobs/queue.js'
import { App } from './app.js'
import { send } from './client.js'
import { eventually } from './wait.js'

const OTHERS =
  'FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()'
const silent = { warn() {} }

export const drills = {
  async 'eight set-ups at once on an empty database all succeed'(url, sql) {
    const settings = { config: { databaseUrl: url }, rootLogger: silent }
    const setUp = async () => {
      const database = await openDatabase(settings)
      await (await openQueue({ ...settings, database })).stop()
      await database.close()
    }
    await Promise.all(Array.from({ length: 8 }, setUp))
    assert.deepEqual(await sql('SELECT name FROM pgboss.queue'), [{ name: 'todo-completed' }])
  },

  async 'a process outlives the loss of its connections, idle and in use'(url, sql) {
    const app = await new App(url).ready
    const create = (origin) =>
      send(origin, { method: 'POST', path: '/todos', user: 'a', body: '{"title":"a"}' })
    await sql('BEGIN; LOCK todos')
    const blocked = app.origins.map(create)
    const bothWait = async () => (await sql('SELECT FROM pg_locks WHERE NOT granted')).length === 2
    assert.ok(await eventually(bothWait, 20))
    await sql(`SELECT pg_terminate_backend(pid, 5000) ${OTHERS}; COMMIT`)
    for (const answer of blocked) assert.equal((await answer).status, 500)
    for (const origin of app.origins) assert.equal((await create(origin)).status, 201)
    await sql(`SELECT pg_terminate_backend(pid, 5000) ${OTHERS}`)
    assert.ok(await eventually(async () => (await create(app.origins[0])).status === 201, 5))
    assert.equal(await app.stop('SIGINT'), 0)
  },

  async 'a newer schema is refused, and left as it is'(url, sql) {
    await sql('CREATE TABLE schema_version AS SELECT 999 AS version')
    const app = new App(url)
    await assert.rejects(app.ready, /ended \(1\).*schema version 999.*Run a newer release/)
    const tables = await sql("SELECT tablename FROM pg_tables WHERE schemaname !~ 'catalog|inform'")
    assert.deepEqual(tables, [{ tablename: 'schema_version' }])
  },

  async 'a COMMIT that the server turns into ROLLBACK is an error'(url) {
    const database = await openDatabase({ config: { databaseUrl: url }, rootLogger: silent })
    const caught = (db) => assert.rejects(db.query('SELECT 1 / 0'), /division by zero/)
    await assert.rejects(fromPg(database)(caught), { code: 'NOT_COMMITTED' })
    await database.close()
  },
}
