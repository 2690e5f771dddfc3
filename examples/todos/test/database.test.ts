import { fromPg } from '@scopewire/sql'
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest'
import { migrate } from '../src/db/migrations.js'
import { openPglite } from '../src/db/pglite.js'

let database

beforeAll(async () => {
  database = await openPglite()
}, 180_000)

afterAll(() => database.close())

beforeEach(async () => {
  await database.query('DROP TABLE IF EXISTS schema_version, todos, points')
})

const rows = async (sql) => (await database.query(sql)).rows
const versions = async () => (await rows('TABLE schema_version')).map(({ version }) => version)

describe('migrations', () => {
  // Written out, so that these tests fail if an old migration is changed instead of a new one added.
  async function createVersion1() {
    await rows('CREATE TABLE schema_version (version integer PRIMARY KEY)')
    await rows('INSERT INTO schema_version VALUES (1)')
    await rows(`CREATE TABLE todos (
      id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      user_id text NOT NULL, title text NOT NULL, completed boolean NOT NULL DEFAULT false)`)
    await rows("INSERT INTO todos (user_id, title) VALUES ('alice', 'Old')")
  }
  const columns = () =>
    rows(`SELECT table_name, column_name, data_type, is_nullable, column_default
      FROM information_schema.columns WHERE table_schema = 'public' ORDER BY 1, 2`)

  it('run once each', async () => {
    await migrate(database)
    await migrate(database)
    expect(await versions()).toEqual([1, 2])
  })

  it('bring an older database to the shape of a new one, keeping its data', async () => {
    await migrate(database)
    const fresh = await columns()
    await rows('DROP TABLE schema_version, todos, points')
    await createVersion1()
    await migrate(database)
    expect(await columns()).toEqual(fresh)
    expect(await rows('SELECT title FROM todos')).toEqual([{ title: 'Old' }])
  })

  it('refuse a newer schema', async () => {
    await migrate(database)
    await rows('INSERT INTO schema_version VALUES (3)')
    await expect(migrate(database)).rejects.toThrow(
      /schema version 3, .* only up to 2\. Run a newer/,
    )
    expect(await versions()).toEqual([1, 2, 3])
  })

  it('leave nothing behind when one fails', async () => {
    await rows('CREATE TABLE points (taken text)')
    await expect(migrate(database)).rejects.toThrow(/"points" already exists/)
    expect((await columns()).map(({ table_name }) => table_name)).toEqual(['points'])
  })
})

describe('a transaction', () => {
  const insert = "INSERT INTO todos (user_id, title) VALUES ('alice', $1)"

  beforeEach(() => migrate(database))

  it('fails to commit after a failed statement, even a caught one', async () => {
    const ended = fromPg(database)(async (db) => {
      await db.query(insert, ['Lost'])
      await expect(db.query('SELECT 1 / 0')).rejects.toThrow(/division by zero/)
    })
    await expect(ended).rejects.toThrow(/can't be committed: a statement failed/)
    expect(await rows('TABLE todos')).toEqual([])
  })

  it('does not mix with the others on PGlite', async () => {
    const write = (title) =>
      fromPg(database)(async (db) => {
        await db.query(insert, [title])
        if (title !== 'Kept') throw new Error('No')
      })
    await Promise.allSettled(['Dropped', 'Kept', 'Dropped', 'Kept'].map(write))
    expect(await rows('SELECT title FROM todos')).toEqual([{ title: 'Kept' }, { title: 'Kept' }])
  })

  it('refuses work once its connection has gone back', async () => {
    let kept
    await fromPg(database)(async (db) => {
      kept = db
    })
    await expect(kept.query(insert, ['Late'])).rejects.toThrow(/has ended/)
  })
})
