import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest'
import { barrier, outcomeOf, times } from './helpers.js'

/**
 * Opens a library on a database of its own, for the enclosing suite. After each test it checks that
 * no transaction is open, and that both connections of the pool can be had.
 */
export function useDatabase(observe, library) {
  let rivalDone
  const db = {
    items: async () => (await db.sql('SELECT name FROM items')).map(({ name }) => name).sort(),
    counters: async () =>
      (await db.sql('SELECT value FROM counters ORDER BY id')).map(({ value }) => value),

    async usePool() {
      const bothOpen = barrier(2)
      await times(2, () => db.runner()(bothOpen))
    },

    /** Runs `close` as the statement that completes a deadlock, which the server makes `tx` lose. */
    async deadlock(tx, close = (statement) => library.sql(tx, statement)) {
      const touch = (id) => `UPDATE counters SET value = value + 1 WHERE id = ${id}`
      await library.sql(tx, touch(1))
      await db.beginRival()
      await db.rival(touch(2))
      rivalDone = db.rival(touch(1)).then(() => db.rival('ROLLBACK'))
      await expect.poll(db.rivalWaits).toBe(true)
      return close(touch(2))
    },
  }

  let opened
  beforeAll(async () => {
    Object.assign(db, await observe())
    opened = await library.open(db.url)
    db.runner = opened.runner
  })
  beforeEach(() =>
    db.sql('DELETE FROM items; DELETE FROM counters; INSERT INTO counters VALUES (1, 0), (2, 0)'),
  )
  afterEach(async () => {
    await rivalDone
    await db.freeCommits()
    await expect.poll(db.transactions).toEqual([])
    if (library.repeatsFatalErrors)
      await times(2, () => outcomeOf(() => db.runner()(async () => {})))
    await db.usePool()
  })
  afterAll(() => Promise.all([opened.close(), db.close()]))
  return db
}
