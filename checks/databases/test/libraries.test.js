// What is particular to one library.
import { setTimeout as sleep } from 'node:timers/promises'
import { PGlite } from '@electric-sql/pglite'
import { PrismaPg } from '@prisma/adapter-pg'
import { PrismaClient } from '@prisma/client'
import { asAsync, asClass, asTransaction, asValue, createContainer } from '@scopewire/core'
import {
  fromDrizzle,
  fromKnex,
  fromKysely,
  fromMikroOrm,
  fromMysql2,
  fromPg,
  fromPostgres,
  fromPrisma,
  fromTypeOrm,
} from '@scopewire/sql'
import { sql } from 'drizzle-orm'
import { drizzle as withMysql2 } from 'drizzle-orm/mysql2'
import { drizzle as withPg } from 'drizzle-orm/node-postgres'
import { drizzle as withPglite } from 'drizzle-orm/pglite'
import { CamelCasePlugin, Kysely, PostgresDialect, Transaction } from 'kysely'
import mysql from 'mysql2/promise'
import pg from 'pg'
import Cursor from 'pg-cursor'
import { DataSource } from 'typeorm'
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { onPostgres } from '../libraries/index.js'
import { Item as MikroItem, openMikroOrm } from '../libraries/mikro-orm.js'
import { mysql2Pool } from '../libraries/mysql2.js'
import { pgPool } from '../libraries/pg.js'
import { Item as TypeOrmItem } from '../libraries/typeorm.js'
import { frameworks, serve } from '../support/app.js'
import { outcomeOf, times } from '../support/helpers.js'
import { observePostgres } from '../support/postgres.js'

let db
beforeAll(async () => {
  db = await observePostgres()
})
afterAll(() => db.close())
beforeEach(() => db.sql('DELETE FROM items'))

const items = async () => (await db.sql('SELECT name FROM items ORDER BY 1')).map((row) => row.name)

function closing(resource, method = 'end') {
  onTestFinished(() => resource[method]())
  return resource
}

describe('pg', () => {
  it.each(Object.keys(frameworks))(
    'sends BEGIN, the work and COMMIT, and no more, on %s',
    async (framework) => {
      const pool = closing(pgPool(db.url))
      const answers = []
      pool.on('connect', ({ connection }) => {
        connection.on('commandComplete', ({ text }) => answers.push(text))
        connection.on('readyForQuery', () => answers.push('round trip'))
      })
      const container = createContainer().register({ tx: asTransaction(() => fromPg(pool)) })
      const { post } = await serve(framework, container, async (scope) => {
        await (await scope.resolveAsync('tx')).query("INSERT INTO items VALUES ('one')")
      })
      expect(await post()).toBe(201)
      await container.dispose()
      expect(answers).toEqual(
        ['BEGIN', 'INSERT 0 1', 'COMMIT'].flatMap((tag) => [tag, 'round trip']),
      )
    },
  )

  it.each([
    'ISOLATION LEVEL SERIALIZABLE',
    'begin isolation level serializable',
    'START TRANSACTION ISOLATION LEVEL SERIALIZABLE, READ ONLY',
    'SET TRANSACTION ISOLATION LEVEL SERIALIZABLE',
  ])('takes the mode %s', (mode) =>
    fromPg(
      closing(pgPool(db.url)),
      mode,
    )(async (tx) => {
      const { rows } = await tx.query('SHOW transaction_isolation')
      expect(rows).toEqual([{ transaction_isolation: 'serializable' }])
    }),
  )

  it('frees the connection if the mode is refused', async () => {
    const pool = closing(pgPool(db.url))
    const use = vi.fn()
    await expect(fromPg(pool, 'SET nothing')(use)).rejects.toThrow(/syntax error/)
    expect([use.mock.calls.length, pool.totalCount - pool.idleCount]).toEqual([0, 0])
    expect(await db.transactions()).toEqual([])
  })

  it("leaves no listener on a client, so that none hears the next user's notices", async () => {
    const pool = closing(pgPool(db.url))
    const client = await pool.connect()
    client.release()
    const listeners = () =>
      [client, client.connection].map((of) => of.eventNames().map((e) => [e, of.listenerCount(e)]))
    const before = listeners()
    const heard = []
    let kept
    for (const user of ['ann', 'bob']) {
      await fromPg(pool)(async (tx) => {
        expect(tx).toBeInstanceOf(pg.Client)
        kept = tx.on('notice', ({ message }) => heard.push(`${user} heard ${message}`))
        tx.once('notification', () => {})
        await tx.query(`DO 'BEGIN RAISE NOTICE ''${user}''; END'`)
      })
      kept.on('notice', () => heard.push('late'))
    }
    expect(heard).toEqual(['ann heard ann', 'bob heard bob'])
    expect(listeners()).toEqual(before)
  })

  describe.each([
    ['as it comes', {}],
    [
      'whose subclass knows only promises',
      {
        Client: class extends pg.Client {
          async query(text, values) {
            return super.query(text, values)
          }
        },
      },
    ],
    [
      'whose subclass passes everything on, and reads results',
      {
        Client: class extends pg.Client {
          async query(...args) {
            const { command, rows } = await super.query(...args)
            return { command, rows }
          }
        },
      },
    ],
    [
      'with a wrapper that reads results',
      {
        Client: class extends pg.Client {
          query = async (...args) => {
            const { command, rows } = await pg.Client.prototype.query.apply(this, args)
            return { command, rows }
          }
        },
      },
    ],
  ])('with a client %s', (_kind, options) => {
    const transact = (use) =>
      fromPg(closing(new pg.Pool({ connectionString: db.url, ...options })))(use)
    const insert = (tx, name) => tx.query('INSERT INTO items VALUES ($1) RETURNING 1 AS n', [name])

    it('gives results, and has committed when it says so', async () => {
      await transact(async (tx) => expect((await insert(tx, 'one')).rows).toEqual([{ n: 1 }]))
      expect(await items()).toEqual(['one'])
    })

    it("gives an error the caller's stack, and doesn't commit after it", async () => {
      async function placeOrder(tx) {
        await tx.query('SELECT 1 / 0')
      }
      let caught
      const swallow = (tx) =>
        placeOrder(tx).catch((error) => {
          caught = error
        })
      const error = await transact(swallow).catch((thrown) => thrown)
      expect(caught.stack).toMatch(/division by zero[\s\S]*placeOrder/)
      expect(error).toMatchObject({ code: 'NOT_COMMITTED', cause: caught })
    })

    it("waits for a statement that follows a value which can't be sent", async () => {
      const unsendable = {
        toPostgres() {
          throw new Error('no such value')
        },
      }
      const work = async (tx) => {
        await expect(insert(tx, unsendable)).rejects.toThrow('no such value')
        await tx.query('SELECT 1')
        insert(tx, unsendable).catch(() => {})
      }
      await expect(transact(work)).rejects.toThrow('not awaited')
    })

    it('fails for a value that throws a frozen error', async () => {
      const toPostgres = () => {
        throw Object.freeze(new Error('frozen'))
      }
      await expect(transact((tx) => insert(tx, { toPostgres }))).rejects.toThrow()
    })

    it('notices a hidden ROLLBACK that a queued BEGIN follows', async () => {
      const hidden = (tx) => (verb) => tx.query(`SELECT 1; ${verb}; SELECT 2`)
      const work = (tx) => Promise.all(['ROLLBACK', 'BEGIN'].map(hidden(tx)))
      await expect(transact(work)).rejects.toThrow('no longer open')
    })

    it('notices a hidden ROLLBACK in a statement that then fails', async () => {
      const run = fromPg(closing(new pg.Pool({ connectionString: db.url, ...options })))
      const work = (tx) => tx.query('SELECT 1; ROLLBACK; SELECT 1 / 0').catch(() => {})
      // The error and the status may or may not come in one packet.
      for (let attempt = 0; attempt < 50; attempt++) {
        await expect(run(work)).rejects.toThrow('no longer open')
      }
    })

    it.each([true, false])('notices a hidden COMMIT. Another query follows: %s', async (more) => {
      const work = async (tx) => {
        await tx.query('SELECT 1; COMMIT; SELECT 2')
        if (more) await insert(tx, 'outside')
      }
      await expect(transact(work)).rejects.toThrow('no longer open')
      expect(await items()).toEqual([])
    })
  })

  describe.each([
    ['as it comes', {}],
    ['that pipelines', { pipeline: true }],
    ['that asks for binary results', { binary: true }],
  ])('on a pool %s', (_kind, options) => {
    const poolWith = (more) =>
      closing(new pg.Pool({ connectionString: db.url, ...options, ...more }).on('error', () => {}))
    const insert = (tx) => tx.query("INSERT INTO items VALUES ('one')")

    it('commits', async () => {
      await fromPg(poolWith())(insert)
      expect(await items()).toEqual(['one'])
    })

    it("fails with the server's error and the caller's stack if COMMIT fails", async () => {
      async function placeOrder() {
        await fromPg(poolWith())((tx) => tx.query("INSERT INTO children VALUES ('nobody')"))
      }
      await expect(placeOrder()).rejects.toMatchObject({
        code: '23503',
        stack: expect.stringContaining('placeOrder'),
      })
    })

    it('fails if COMMIT rolls back', async () => {
      const work = (tx) => insert(tx).then(() => tx.query('SELECT 1 / 0').catch(() => {}))
      await expect(fromPg(poolWith())(work)).rejects.toMatchObject({ code: 'NOT_COMMITTED' })
      expect(await items()).toEqual([])
    })

    it('holds COMMIT to query_timeout, and gives that connection to nobody else', async () => {
      const pool = poolWith({ query_timeout: 500 })
      await db.holdCommits()
      try {
        await expect(fromPg(pool)(insert)).rejects.toThrow('Query read timeout')
        expect(pool.totalCount).toBe(0)
      } finally {
        await db.freeCommits()
      }
      await vi.waitFor(async () => expect(await db.transactions()).toEqual([]))
    })

    it('leaves no query_timeout running after COMMIT', async () => {
      const run = fromPg(poolWith({ query_timeout: 500, max: 1 }))
      await run(insert)
      await run(async (tx) => {
        for (let step = 0; step < 7; step++) await tx.query('SELECT pg_sleep(0.1)')
      })
      expect(await items()).toEqual(['one'])
    })
  })

  it('serves requests whose unread hints have taken every connection', async () => {
    const warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    onTestFinished(() => warned.mockRestore())
    const pool = closing(pgPool(db.url))
    class Orders {
      constructor(deps) {
        this.deps = deps
      }
      add(name) {
        return this.deps.pool.query('INSERT INTO items VALUES ($1)', [name])
      }
      lock() {
        return this.deps.client.query('LOCK items')
      }
    }
    const container = createContainer().register({
      pool: asValue(pool),
      client: asAsync(() => pool.connect())
        .scoped()
        .disposer((client) => client.release()),
      orders: asClass(Orders).scoped(),
    })
    const { post } = await serve('Express', container, async (scope, _, path) => {
      await (await scope.resolveAsync('orders')).add(path)
    })
    expect(await times(6, (index) => post(`/${index}`))).toEqual(Array(6).fill(201))
    await container.dispose()
    expect([(await items()).length, pool.totalCount - pool.idleCount]).toEqual([6, 0])
    expect(warned.mock.calls.map(([, { code }]) => code)).toEqual(['UNREAD_HINT'])
  }, 20_000)

  it('closes cursors, open or still queued, and fails their next read', async () => {
    let cursors
    await fromPg(closing(pgPool(db.url)))(async (tx) => {
      await tx.query("INSERT INTO items VALUES ('kept')")
      cursors = [1, 2].map(() => tx.query(new Cursor('SELECT n FROM many')))
      expect(await cursors[0].read(1)).toEqual([{ n: 1 }])
    })
    for (const cursor of cursors) await expect(cursor.read(1)).rejects.toThrow(/has ended/)
    expect(await items()).toEqual(['kept'])
  })
})

describe('mysql2', () => {
  it.each([
    'READ ONLY',
    'ISOLATION LEVEL SERIALIZABLE, READ ONLY',
    'START TRANSACTION READ ONLY',
    'WITH CONSISTENT SNAPSHOT, READ ONLY',
    'SET TRANSACTION READ ONLY',
    'SET TRANSACTION READ ONLY; BEGIN;',
  ])('takes the mode %s, and a pool of the callback API', async (mode) => {
    const pool = closing(mysql2Pool(`${process.env.MARIADB}/mysql`))
    const write = (tx) => tx.query('DELETE FROM time_zone WHERE false')
    await expect(fromMysql2(pool.pool, mode)(write)).rejects.toThrow(/READ ONLY transaction/)
  })

  it('leaves no listener on a connection', async () => {
    const pool = closing(mysql2Pool(process.env.MARIADB))
    const borrowed = await pool.getConnection()
    borrowed.release()
    const { connection } = borrowed
    const before = connection.listenerCount('error')
    await fromMysql2(pool)(async (tx) => {
      tx.on('error', () => {}).connection.once('error', () => {})
      expect(connection.listenerCount('error')).toBeGreaterThan(before)
    })
    expect(connection.listenerCount('error')).toBe(before)
  })
})

describe('Drizzle', () => {
  it('refuses a single connection', async () => {
    const connection = closing(await mysql.createConnection(process.env.MARIADB))
    for (const single of [withPg(new pg.Client(db.url)), withMysql2(connection)]) {
      expect(() => fromDrizzle(single)).toThrow(/on a pool.*would mix/)
    }
  })

  it('frees the connection if BEGIN fails', async () => {
    const pool = closing(pgPool(db.url))
    const runner = fromDrizzle(withPg(pool), { isolationLevel: 'strict' })
    await expect(runner(async () => {})).rejects.toThrow(/strict/)
    expect(pool.totalCount - pool.idleCount).toBe(0)
  })

  it('runs on PGlite, where transactions take turns', { timeout: 120_000 }, async () => {
    const pglite = closing(new PGlite(), 'close')
    await pglite.query('CREATE TABLE items (name text)')
    const runner = fromDrizzle(withPglite(pglite))
    const insert = (tx, name) => tx.execute(sql`INSERT INTO items VALUES (${name})`)
    const endings = {
      kept: (tx) => outcomeOf(() => tx.transaction((inner) => inner.execute('SELECT nothing'))),
      thrown: () => Promise.reject(new Error('No')),
      caught: (tx) => outcomeOf(() => tx.execute('SELECT nothing')),
      'by hand': (tx) => outcomeOf(() => tx.rollback()),
    }
    const used = []
    const outcomes = Object.entries(endings).map(([name, end]) =>
      outcomeOf(() =>
        runner(async (tx) => {
          used.push(tx)
          await insert(tx, name)
          await end(tx)
        }),
      ),
    )
    expect(await Promise.all(outcomes)).toEqual(['done', 'refused', 'refused', 'refused'])
    expect(await outcomeOf(() => insert(used[0], 'late'))).toBe('refused')
    expect((await pglite.query('TABLE items')).rows).toEqual([{ name: 'kept' }])
  })
})

it("Kysely's plugins and log see the transaction's queries", async () => {
  const logged = []
  const kysely = new Kysely({
    dialect: new PostgresDialect({ pool: closing(pgPool(db.url)) }),
    plugins: [new CamelCasePlugin()],
    log: ({ query }) => void logged.push(query.sql),
  })
  await fromKysely(kysely, { accessMode: 'read only' })(async (tx) => {
    expect(tx).toBeInstanceOf(Transaction)
    const query = tx.selectNoFrom(({ lit }) => lit(1).as('firstRow'))
    expect(await query.execute()).toEqual([{ firstRow: 1 }])
  })
  expect(logged).toEqual([
    'start transaction read only',
    'select 1 as "first_row"',
    'SAVEPOINT scopewire',
    'commit',
  ])
})

describe('Prisma', () => {
  const open = () =>
    closing(
      new PrismaClient({ adapter: new PrismaPg({ connectionString: db.url, max: 1 }) }),
      '$disconnect',
    )
  const slowly = (name, ms) => async (tx) => {
    await tx.item.create({ data: { name } })
    await sleep(ms)
  }

  it("outlasts Prisma's 5 s for a transaction and 2 s for a connection", async () => {
    const runner = fromPrisma(open(), { timeout: undefined })
    await times(2, (index) => runner(slowly(`${index}`, index === 0 ? 5200 : 0)))
    expect(await items()).toEqual(['0', '1'])
  })

  it('keeps a timeout that is given, and then fails', async () => {
    await expect(fromPrisma(open(), { timeout: 50 })(slowly('late', 200))).rejects.toThrow()
    expect(await items()).toEqual([])
  })

  it("keeps the client's extensions", async () => {
    const create = ({ args, query }) => query({ data: { name: args.data.name.toUpperCase() } })
    await fromPrisma(open().$extends({ query: { item: { create } } }))(slowly('loud', 0))
    expect(await items()).toEqual(['LOUD'])
  })
})

it("TypeORM's subscribers can write, up to the commit", async () => {
  const source = new DataSource({ type: 'postgres', url: db.url, entities: [TypeOrmItem] })
  closing(await source.initialize(), 'destroy')
  const note = (name) => (event) => event.manager.query('INSERT INTO items VALUES ($1)', [name])
  source.subscribers.push({ afterInsert: note('insert'), beforeTransactionCommit: note('commit') })
  await fromTypeOrm(source)((tx) => tx.save(TypeOrmItem, { name: 'saved' }))
  expect(await items()).toEqual(['commit', 'insert', 'saved'])
})

describe('MikroORM', () => {
  const open = async (options) => closing(await openMikroOrm(db.url, options), 'close')
  const persist = (name) => async (tx) => void tx.persist(tx.create(MikroItem, { name }))

  it('flushes before the commit, fails if that does, and shares no entity', async () => {
    const { em } = await open({ allowGlobalContext: true })
    await fromMikroOrm(em)(persist('flushed'))
    await expect(fromMikroOrm(em)(persist('flushed'))).rejects.toThrow(/duplicate key/)
    expect(await items()).toEqual(['flushed'])
    expect(em.getUnitOfWork().getIdentityMap().keys()).toEqual([])
  })

  it("lets the app's subscribers write, up to the commit", async () => {
    const beforeTransactionCommit = ({ em }) => em.insert(MikroItem, { name: 'commit' })
    const { em } = await open({ subscribers: [{ beforeTransactionCommit }] })
    await fromMikroOrm(em)(persist('flushed'))
    expect(await items()).toEqual(['commit', 'flushed'])
  })

  it('lets work leave the transaction if it says so', async () => {
    const failing = fromMikroOrm((await open()).em)(async (tx) => {
      await tx.fork({ keepTransactionContext: false }).insert(MikroItem, { name: 'fork' })
      await tx.transactional(persist('new'), { propagation: 'requires_new' })
      await tx.transactional(persist('outside'), { propagation: 'not_supported' })
      await tx.insert(MikroItem, { name: 'undone' })
      throw new Error('No')
    })
    await expect(failing).rejects.toThrow('No')
    expect(await items()).toEqual(['fork', 'new', 'outside'])
  })

  it('refuses to run without a transaction', async () => {
    const { em } = await open({ disableTransactions: true })
    await expect(fromMikroOrm(em)(persist('no'))).rejects.toThrow(/with transactions on/)
  })
})

it.each([
  ['pg', fromPg],
  ['postgres.js 4', fromPostgres],
  ['Knex', fromKnex],
  ['Kysely', fromKysely],
  ['Drizzle on pg', fromDrizzle],
  ['Prisma', fromPrisma],
  ['TypeORM', fromTypeOrm],
])(
  "%s's transaction is refused by its runner: that commit would be none",
  async (library, from) => {
    const { runner } = closing(await onPostgres[library].open(db.url), 'close')
    await runner()(async (tx) => expect(() => from(tx)).toThrow(`${from.name}() takes`))
  },
)
