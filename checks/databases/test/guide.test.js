import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { createTRPCClient, httpBatchLink, httpBatchStreamLink } from '@trpc/client'
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest'
import { createProject, programs } from '../guide/project.js'
import { listen } from '../support/app.js'
import { observePostgres } from '../support/postgres.js'

vi.setConfig({ testTimeout: 180_000, hookTimeout: 180_000 })

const require = createRequire(import.meta.url)
let project
let db
let globex

beforeAll(async () => {
  project = createProject()
  db = await observePostgres()
  globex = await observePostgres()
  for (const { sql } of [db, globex]) {
    await sql('CREATE TABLE orders (item text NOT NULL UNIQUE INITIALLY DEFERRED)')
  }
})
afterAll(async () => {
  rmSync(project.outer, { recursive: true })
  await Promise.all([db.close(), globex.close()])
})
beforeEach(() => db.sql('DELETE FROM orders'))

const orders = async () => (await db.sql('TABLE orders')).map(({ item }) => item).sort()

const LIBRARIES = 'drizzle knex kysely mikroOrm pg postgres prisma sequelize typeOrm'.split(' ')
/** What each program must have stored, and sent mail for. */
const RESULTS = {
  'app.ts': { stored: ['tea'], mailed: ['tea'] },
  'each-library.ts': { stored: LIBRARIES, mailed: [] },
  'background.ts': { stored: ['free sample', 'tea'], mailed: ['tea', 'free sample'] },
  'retry.ts': { stored: ['ticket 0', 'ticket 1', 'ticket 2'], mailed: [] },
  'nested.ts': { stored: ['tea'], mailed: ['tea'] },
  'events.ts': { stored: ['tea'], mailed: ['tea'] },
  'tenants.ts': { stored: ['tea'], mailed: [] },
  'koa-app.ts': { stored: ['tea'], mailed: [] },
  'job.ts': { stored: ['tea'], mailed: [] },
}
const IMPORTED = ['container.ts', 'libraries.ts', 'graphql.ts', 'trpc.ts']

it('leaves out no program of the manual', () => {
  const tried = [...Object.keys(RESULTS), ...IMPORTED]
  expect([...programs.keys()].filter((name) => !tried.includes(name))).toEqual([])
})

it.each(Object.keys(RESULTS))('%s compiles and runs', async (name) => {
  const printed = await project.execute(name, { DATABASE_URL: db.url, GLOBEX_URL: globex.url })
  const mailed = printed.match(/(?<=^Mail: thanks for ordering ).*/gm) ?? []
  expect({ stored: await orders(), mailed }).toEqual(RESULTS[name])
})

describe('a unit of work for each mutation', () => {
  const apps = {}
  let mail
  beforeAll(() => {
    vi.stubEnv('DATABASE_URL', db.url)
    for (const name of ['graphql', 'trpc']) apps[name] = require(project.build(`${name}.ts`)).app
    const { container } = require(project.build('container.ts'))
    return () => container.dispose()
  })
  beforeEach(async () => {
    // Ordering this again fails at COMMIT.
    await db.sql("INSERT INTO orders VALUES ('taken')")
    mail = vi.spyOn(console, 'log').mockImplementation(() => {})
    vi.spyOn(console, 'error').mockImplementation(() => {})
    return () => vi.restoreAllMocks()
  })

  async function expectOnlyTea() {
    expect(await orders()).toEqual(['taken', 'tea'])
    expect(mail.mock.calls).toEqual([['Mail: thanks for ordering tea']])
    expect(await db.transactions()).toEqual([])
  }

  async function askGraphQl(fields, accept) {
    const query = `mutation {
      thrown: order(item: "unicorn") ${fields}
      refused: order(item: "taken") ${fields}
      stored: order(item: "tea") ${fields}
    }`
    return fetch(`${await listen(apps.graphql)}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept },
      body: JSON.stringify({ query }),
    })
  }

  it('on GraphQL', async () => {
    const { data, errors } = await (await askGraphQl('{ item }', 'application/json')).json()
    expect(data).toEqual({ thrown: null, refused: null, stored: { item: 'tea' } })
    expect(errors.map(({ path }) => path)).toEqual([['thrown'], ['refused']])
    await expectOnlyTea()
  })

  it('on GraphQL with @defer', async () => {
    const response = await askGraphQl('{ ... @defer { item } }', 'multipart/mixed')
    const [first, ...rest] = (await response.text())
      .match(/^{.*}/gm)
      .map((part) => JSON.parse(part))
    expect(first).toMatchObject({ data: { thrown: null, refused: null }, hasNext: true })
    const deferred = rest.flatMap(({ incremental = [] }) => incremental.map(({ data }) => data))
    expect(deferred).toEqual([{ item: 'tea' }])
    await expectOnlyTea()
  })

  it.each([
    ['batching', httpBatchLink],
    ['streaming', httpBatchStreamLink],
  ])("on tRPC's %s link", async (_, link) => {
    const client = createTRPCClient({ links: [link({ url: `${await listen(apps.trpc)}/trpc` })] })
    // A client that has its result must be able to see the row.
    const order = (item) => client.order.mutate(item).then(orders, ({ message }) => message)
    expect(await Promise.all(['unicorn', 'taken', 'tea'].map(order))).toEqual([
      'Out of stock',
      expect.stringMatching(/duplicate key/),
      ['taken', 'tea'],
    ])
    await expectOnlyTea()
  })
})
