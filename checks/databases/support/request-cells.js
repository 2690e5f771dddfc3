// A transaction for each request, over real HTTP.
import { once } from 'node:events'
import { asTransaction, createContainer } from '@scopewire/core'
import { isConflict } from '@scopewire/sql'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { serve } from './app.js'
import { barrier, deferred, outcomeOf, times } from './helpers.js'
import { lateWrites } from './runner-cells.js'

export function requestCells(library, db, server, framework) {
  const { insert, sql, savepoint } = library
  let container
  let afterCommits
  beforeEach(() => {
    afterCommits = 0
    container = createContainer().register({
      tx: asTransaction(() => db.runner()),
      serializable: asTransaction(() => db.runner('serializable')),
    })
  })
  afterEach(() => container.dispose())

  /** Each request first writes an item that is named after its path. */
  const app = (handle) =>
    serve(framework, container, async (scope, res, path) => {
      const tx = await scope.resolveAsync('tx')
      await insert(tx, path)
      scope.afterCommit(() => void afterCommits++)
      return handle(tx, res)
    })

  async function expectStored(items, commits = items.length) {
    await container.dispose()
    expect({ items: await db.items(), afterCommits }).toEqual({ items, afterCommits: commits })
  }

  it('commits before it answers', async () => {
    const { post, errors } = await app(() => {})
    expect(await post()).toBe(201)
    expect(await db.items()).toEqual(['/'])
    await expectStored(['/'])
    expect(errors).toEqual([])
  })

  it('rolls back a throw', async () => {
    const error = new Error('No')
    const { post, errors } = await app(() => Promise.reject(error))
    expect(await post()).toBe(500)
    await expectStored([])
    expect(errors).toEqual([error])
  })

  it('rolls back a 409', async () => {
    const { post, errors } = await app(() => 409)
    expect(await post()).toBe(409)
    await expectStored([])
    expect(errors).toEqual([])
  })

  if (server === 'postgres') {
    it('answers 500 when a deferred constraint fails', async () => {
      const orphan = "INSERT INTO children VALUES ('nobody')"
      let inserted
      const { post } = await app(async (tx) => {
        inserted = await outcomeOf(() => sql(tx, orphan))
      })
      expect([await post(), inserted]).toEqual([500, 'done'])
      await expectStored([])
    })

    it('answers 500 after a caught failed statement', async () => {
      const { post } = await app(
        async (tx) => void (await outcomeOf(() => sql(tx, 'SELECT nothing'))),
      )
      expect(await post()).toBe(500)
      await expectStored([])
    })
  } else {
    // MariaDB has no deferred constraints.
    it('answers 500 when COMMIT fails', async () => {
      const { post } = await app(async () => void (await db.holdCommits()))
      const status = post()
      await expect.poll(db.heldCommits).toHaveLength(1)
      await db.failHeldCommits()
      expect(await status).toBe(500)
      await expectStored([])
    })

    it('commits the rest after a caught failed statement, which is all that the server undoes', async () => {
      const { post } = await app(
        async (tx) => void (await outcomeOf(() => sql(tx, 'SELECT nothing'))),
      )
      expect(await post()).toBe(201)
      await expectStored(['/'])
    })
  }

  it('answers 500 after a caught deadlock, and stores no later write', async () => {
    let caught
    const { post, errors } = await app(async (tx) => {
      caught = await db.deadlock(tx).catch((error) => error)
      await outcomeOf(() => insert(tx, 'after'))
    })
    expect(await post()).toBe(500)
    await expectStored([])
    expect([caught, errors[0]].map(isConflict)).toEqual([true, true])
    expect(await db.counters()).toEqual([0, 0])
  })

  it('rolls back when the client leaves, once the handler is done', async () => {
    const client = new AbortController()
    const afterLeaving = deferred()
    const { post } = await app(async (tx, res) => {
      client.abort()
      await once(res, 'close')
      afterLeaving.resolve(await outcomeOf(() => insert(tx, 'after')))
    })
    await expect(post('/', { signal: client.signal })).rejects.toThrow(/abort/)
    expect(await afterLeaving.promise).toBe('done')
    await expectStored([])
  })

  it.each(['during COMMIT', 'after the reply'])(
    'refuses late queries and builders %s',
    async (when) => {
      let late
      const { post } = await app(async (tx) => {
        late = await lateWrites(library, tx)
        await db.holdCommits()
      })
      const status = post()
      await expect.poll(db.heldCommits).toHaveLength(1)
      const outcomes = when === 'during COMMIT' ? late.attempt() : status.then(late.attempt)
      // Long enough for a query that was let through to reach the driver.
      await db.heldCommits()
      await db.freeCommits()
      expect(await status).toBe(201)
      expect(await outcomes).toEqual(late.allRefused)
      await expectStored(['/'])
    },
  )

  const stages = {
    'between queries': { work: () => db.killConnections() },
    'before another query': {
      work: (tx) => db.killConnections().then(() => outcomeOf(() => insert(tx, 'after'))),
    },
    'in a query': {
      work: (tx) => outcomeOf(() => sql(tx, db.sleep)),
      killWhen: () => db.sleepers(),
    },
    'in COMMIT': { work: () => db.holdCommits(), killWhen: () => db.heldCommits() },
    'before ROLLBACK': {
      work: () => db.killConnections().then(() => Promise.reject(new Error('No'))),
    },
  }
  it.each(Object.keys(stages))('answers 500 when its connection is killed %s', async (stage) => {
    const { work, killWhen } = stages[stage]
    const { post } = await app(async (tx) => void (await work(tx)))
    const status = post()
    if (killWhen) {
      await expect.poll(killWhen).toHaveLength(1)
      await db.killConnections()
    }
    expect(await status).toBe(500)
    await expectStored([])
  })

  it('retries real serialization conflicts', async () => {
    const bothRead = barrier(2)
    let runs = 0
    async function increment(job) {
      runs++
      const tx = await job.resolveAsync('serializable')
      const [{ value }] = await sql(tx, 'SELECT value FROM counters WHERE id = 1')
      job.afterCommit(() => void afterCommits++)
      await bothRead()
      await sql(tx, `UPDATE counters SET value = ${value + 1} WHERE id = 1`)
    }
    const { post } = await serve(framework, container, (scope) =>
      scope.withScope({}, increment, { retry: { attempts: 20, when: isConflict } }),
    )
    expect(await times(6, () => post())).toEqual(Array(6).fill(201))
    expect(await db.counters()).toEqual([6, 0])
    expect(runs).toBeGreaterThan(6)
    await expectStored([], 6)
  })

  it('undoes a failed savepoint, and commits the rest', async () => {
    const { post } = await app(async (tx) => {
      await savepoint(tx, (inner) => insert(inner, 'kept'))
      const failing = async (inner) => {
        await insert(inner, 'undone')
        await sql(inner, 'SELECT nothing')
      }
      await outcomeOf(() => savepoint(tx, failing))
      await insert(tx, 'after')
    })
    expect(await post()).toBe(201)
    await expectStored(['/', 'after', 'kept'], 1)
  })

  it('keeps 20 requests at once apart', async () => {
    const refused = (path) => Number(path.slice(1)) % 4 === 0
    const { post } = await app((_, res) => (refused(res.req.url) ? 409 : 201))
    const paths = Array.from({ length: 20 }, (_, index) => `/${index}`)
    const statuses = await Promise.all(paths.map((path) => post(path)))
    expect(statuses).toEqual(paths.map((path) => (refused(path) ? 409 : 201)))
    await expectStored(paths.filter((path) => !refused(path)).sort())
  })
}
