// What each runner promises by itself, with no container or request around it.
import { setTimeout as sleep } from 'node:timers/promises'
import { isConflict } from '@scopewire/sql'
import { expect, it } from 'vitest'
import { barrier, outcomeOf, times } from './helpers.js'

/** Every way to write through `tx` later on, among them a savepoint and what one was given. */
export async function lateWrites(library, tx) {
  let inner
  await library.savepoint(tx, async (given) => {
    inner = given
  })
  const ways = {
    'a query': (name) => library.insert(tx, name),
    'a savepoint': (name) => library.savepoint(tx, (given) => library.insert(given, name)),
    "a savepoint's object": (name) => library.insert(inner, name),
    ...(await library.later(tx)),
  }
  const each = (outcome) => Object.fromEntries(Object.keys(ways).map((way) => [way, outcome]))
  return {
    allRefused: each('refused'),
    async attempt() {
      const started = Object.entries(ways).map(async ([way, write]) => [
        way,
        await outcomeOf(() => write(way)),
      ])
      return Object.fromEntries(await Promise.all(started))
    },
  }
}

export function runnerCells(library, db, server) {
  const { insert, sql, savepoint } = library
  const run = (use, mode) => Promise.resolve(db.runner(mode)(use))
  const failure = (use, mode) =>
    run(use, mode).then(
      () => expect.unreachable('The runner resolved.'),
      (error) => error,
    )

  it('stores what is kept for later, while the transaction is open', async () => {
    let ways
    await run(async (tx) => {
      ways = await library.later(tx)
      for (const [way, write] of Object.entries(ways)) await write(way)
    })
    expect(await db.items()).toEqual(Object.keys(ways).sort())
  })

  it('rolls all of that back, and rejects with the same error', async () => {
    const error = new Error('No')
    const thrown = await failure(async (tx) => {
      for (const [way, write] of Object.entries(await library.later(tx))) await write(way)
      throw error
    })
    expect(thrown).toBe(error)
    expect(await db.items()).toEqual([])
  })

  it.each(['commit', 'rollback'])(
    "keeps out of the next users' transactions after a %s",
    async (end) => {
      let kept
      let late
      await outcomeOf(() =>
        run(async (tx) => {
          kept = tx
          late = await lateWrites(library, tx)
          if (end === 'rollback') throw new Error('No')
        }),
      )
      const [bothOpen, attempted] = [barrier(3), barrier(3)]
      const others = times(2, (index) =>
        run(async (tx) => {
          await insert(tx, `other ${index}`)
          await bothOpen()
          await attempted()
        }),
      )
      await bothOpen()
      const outcomes = await late.attempt()
      for (const ending of Object.values(library.endings)) await outcomeOf(() => ending(kept))
      await outcomeOf(() => sql(kept, 'ROLLBACK'))
      await attempted()
      await others
      expect(outcomes).toEqual(late.allRefused)
      expect(await db.items()).toEqual(['other 0', 'other 1'])
    },
  )

  it.each([0, 1, 5])('stores exactly the unawaited writes that succeed, %i ms on', async (ms) => {
    const names = ['a', 'b', 'c']
    let outcomes
    await run(async (tx) => {
      outcomes = names.map((name) => outcomeOf(() => insert(tx, name)))
      if (ms) await sleep(ms)
    })
    const settled = await Promise.all(outcomes)
    expect(await db.items()).toEqual(names.filter((_, index) => settled[index] === 'done'))
  })

  it('waits for a write under way, and fails if that does', async () => {
    await db.beginRival()
    await db.rival("INSERT INTO items VALUES ('taken')")
    const ended = failure(async (tx) => {
      await insert(tx, 'lost')
      outcomeOf(() => insert(tx, 'taken'))
      await expect.poll(db.rivalWaits).toBe(true)
      setTimeout(() => db.rival('COMMIT'), 20)
    })
    expect(await ended).toMatchObject({ code: 'NOT_COMMITTED' })
    expect(await db.items()).toEqual(['taken'])
  })

  const statements = [
    'COMMIT',
    'ROLLBACK',
    'BEGIN',
    '/* why */ rollback and chain',
    'SELECT 1; COMMIT',
  ]
  it.each([
    ...Object.entries(library.endings),
    ...statements.map((text) => [text, (tx) => sql(tx, text)]),
  ])('fails, and stores nothing, when ended by hand: %s', async (_, end) => {
    const error = await failure(async (tx) => {
      await insert(tx, 'before')
      await outcomeOf(() => end(tx))
      await outcomeOf(() => insert(tx, 'after'))
    })
    expect(error.message).toMatch(/by hand|^Rollback$/)
    expect(await db.items()).toEqual([])
  })

  it('fails when a statement has ended the transaction unseen', async () => {
    const unseen = { postgres: 'SELECT 1; ROLLBACK; SELECT 1', mariadb: 'TRUNCATE ballast' }
    const error = await failure((tx) => outcomeOf(() => sql(tx, unseen[server])))
    expect(error).toBeInstanceOf(Error)
    expect(isConflict(error)).toBe(false)
  })

  it('takes values that read like COMMIT for values', async () => {
    const names = ["'; COMMIT", "\\'; ROLLBACK; --", 'COMMIT']
    await run(async (tx) => {
      for (const name of names) await insert(tx, name)
    })
    expect(await db.items()).toEqual(names.toSorted())
  })

  it('stops a write that was queued behind a deadlock', async () => {
    const error = await failure((tx) =>
      db.deadlock(tx, (statement) =>
        Promise.allSettled([sql(tx, statement), sql(tx, "INSERT INTO items VALUES ('queued')")]),
      ),
    )
    expect(error).toSatisfy(isConflict)
    expect(await db.items()).toEqual([])
  })

  it('reports a deadlock inside a savepoint as a conflict', async () => {
    const error = await failure((tx) => savepoint(tx, (inner) => db.deadlock(inner)))
    expect(error).toSatisfy(isConflict)
  })

  it('keeps one savepoint and undoes another, between other work', async () => {
    await run(async (tx) => {
      await insert(tx, 'before')
      await savepoint(tx, (inner) => insert(inner, 'kept'))
      const failing = async (inner) => {
        await insert(inner, 'undone')
        throw new Error('No')
      }
      await expect(savepoint(tx, failing)).rejects.toThrow(/^No$/)
    })
    expect(await db.items()).toEqual(['before', 'kept'])
  })

  it('takes no other error for a conflict', async () => {
    const error = await failure((tx) =>
      insert(tx, 'twice').then(() => sql(tx, "INSERT INTO items VALUES ('twice')")),
    )
    expect(isConflict(error)).toBe(false)
  })

  it('fails or starts afresh on connections that died in the pool, and loses none', async () => {
    await db.killConnections()
    const outcomes = await times(4, (index) => outcomeOf(() => run((tx) => insert(tx, `${index}`))))
    const stored = outcomes.flatMap((outcome, index) => (outcome === 'done' ? `${index}` : []))
    expect(await db.items()).toEqual(stored)
  })

  if (library.rows) {
    it('closes an abandoned cursor, commits, and fails its reader', async () => {
      let rows
      await run(async (tx) => {
        await insert(tx, 'kept')
        rows = library.rows(tx, 'SELECT n FROM many')[Symbol.asyncIterator]()
        expect((await rows.next()).done).toBe(false)
      })
      const readOut = async () => {
        while (!(await rows.next()).done);
      }
      expect(await outcomeOf(readOut)).toBe('refused')
      expect(await db.items()).toEqual(['kept'])
    })

    it('goes on after a loop has left its cursor, and refuses a late one', async () => {
      let kept
      const readOne = async (tx) => {
        for await (const _ of library.rows(tx, 'SELECT n FROM many')) break
      }
      await run(async (tx) => {
        kept = tx
        await insert(tx, 'kept')
        await readOne(tx)
      })
      expect(await outcomeOf(() => readOne(kept))).toBe('refused')
      expect(await db.items()).toEqual(['kept'])
    })
  }

  if (server === 'postgres') {
    it('knows a conflict that is found at COMMIT', async () => {
      const [bothRead, bothWrote] = [barrier(2), barrier(2)]
      const skew = (index) => async (tx) => {
        await sql(tx, 'SELECT name FROM items')
        await bothRead()
        await insert(tx, `${index}`)
        await bothWrote()
      }
      const errors = []
      await times(2, (index) => run(skew(index), 'serializable').catch((e) => errors.push(e)))
      expect(errors.map(isConflict)).toEqual([true])
      expect(await db.items()).toHaveLength(1)
    })

    it('lets the work set its isolation level', () =>
      run(async (tx) => {
        await sql(tx, 'SET TRANSACTION ISOLATION LEVEL REPEATABLE READ')
        const [row] = await sql(tx, "SELECT current_setting('transaction_isolation') AS level")
        expect(row.level).toBe('repeatable read')
      }))
  } else {
    it('stops writes after a change of schema has ended the transaction', async () => {
      const error = await failure(async (tx) => {
        await sql(tx, 'TRUNCATE ballast')
        await outcomeOf(() => insert(tx, 'after'))
      })
      expect(error).toMatchObject({ code: 'NOT_COMMITTED' })
      expect(await db.items()).toEqual([])
    })

    it('goes on after other statements that leave it open', async () => {
      await run(async (tx) => {
        await sql(tx, '/* why */ SET @n = 1')
        await insert(tx, 'after')
      })
      expect(await db.items()).toEqual(['after'])
    })

    it('stops writes after a lock timeout has ended the transaction', async () => {
      await db.beginRival()
      await db.rival('UPDATE counters SET value = 1')
      const error = await failure(async (tx) => {
        await insert(tx, 'before')
        await outcomeOf(() => sql(tx, 'SELECT * FROM counters FOR UPDATE NOWAIT'))
        await outcomeOf(() => insert(tx, 'after'))
      }).finally(() => db.rival('ROLLBACK'))
      expect(error).toMatchObject({ code: 'NOT_COMMITTED' })
      expect(await db.items()).toEqual([])
    })
  }
}
