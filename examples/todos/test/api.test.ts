import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { asFunction, asValue } from '@scopewire/core'
import { pino } from 'pino'
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest'
import { container } from '../src/container.js'
import { migrate } from '../src/db/migrations.js'
import { openPglite } from '../src/db/pglite.js'

const frameworks = [
  ['Express 4', 'express', 'express4'],
  ['Express 5', 'express', 'express'],
  ['Koa 2', 'koa', 'koa2'],
  ['Koa 3', 'koa', 'koa'],
]

let database
let connect
let logs = []

beforeAll(async () => {
  database = await openPglite()
  await migrate(database)
  connect = vi.spyOn(database, 'connect')
}, 180_000)

afterAll(() => database.close())

beforeEach(async () => {
  await database.query('TRUNCATE todos RESTART IDENTITY')
  connect.mockClear()
  logs = []
})

/** The real wiring, over a shared database and a log that the tests can read. */
function forkContainer() {
  return container.fork({
    config: asValue({ expressPort: 0, koaPort: 0, logLevel: 'info' }),
    database: asValue(database),
    rootLogger: asFunction(() =>
      pino({}, { write: (line) => logs.push(JSON.parse(line)) }),
    ).singleton(),
  })
}

async function loadApp(framework, release, root) {
  vi.resetModules()
  vi.doMock(framework, () => vi.importActual(release))
  if (framework === 'koa') return (await import('../src/http/koa.js')).createKoaApp(root).callback()
  return (await import('../src/http/express.js')).createExpressApp(root)
}

describe.each(frameworks)('on %s', (_name, framework, release) => {
  let root
  let server
  let origin

  beforeAll(async () => {
    root = forkContainer()
    await root.start()
    server = createServer(await loadApp(framework, release, root)).listen(0, '127.0.0.1', 1024)
    await once(server, 'listening')
    origin = `http://127.0.0.1:${server.address().port}`
  })

  afterAll(async () => {
    await root.dispose()
    server.close().closeAllConnections()
  })

  async function call(user, method, path, body?, headers?) {
    const response = await fetch(origin + path, {
      method,
      headers: {
        'content-type': 'application/json',
        // An idle connection could be closed under the next request.
        connection: 'close',
        ...(user && { authorization: `Bearer demo-${user}` }),
        ...headers,
      },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    })
    const text = await response.text()
    return { status: response.status, body: text && JSON.parse(text) }
  }
  const create = (user, title) => call(user, 'POST', '/todos', { title })
  const list = async (user) => (await call(user, 'GET', '/todos')).body

  it('creates, lists, completes and deletes', async () => {
    const todo = { id: 1, title: "Milk'); DROP TABLE todos; -- 🥛", completed: false }
    const done = { ...todo, completed: true }
    expect(await create('alice', ` ${todo.title} `)).toEqual({ status: 201, body: todo })
    expect(await list('alice')).toEqual([todo])
    expect(await call('alice', 'POST', '/todos/1/complete')).toEqual({ status: 200, body: done })
    expect(await list('alice')).toEqual([done])
    expect(await call('alice', 'DELETE', '/todos/1')).toEqual({ status: 204, body: '' })
    expect(await list('alice')).toEqual([])
  })

  it("answers 404 for another user's todo, as for a missing one", async () => {
    const { body: todo } = await create('alice', 'Mine')
    const missing = { status: 404, body: { error: 'No such todo.' } }
    expect(await call('bob', 'POST', '/todos/1/complete')).toEqual(missing)
    expect(await call('bob', 'DELETE', '/todos/1')).toEqual(missing)
    expect(await call('alice', 'DELETE', '/todos/2147483647')).toEqual(missing)
    expect(await list('alice')).toEqual([todo])
  })

  it.each([undefined, 'Bearer alice', 'Bearer demo-', 'Basic demo-alice'])(
    'answers 401 to the authorization %s, without a transaction',
    async (authorization) => {
      const headers = authorization ? { authorization } : {}
      const response = await fetch(`${origin}/todos`, { headers })
      expect(response.status).toBe(401)
      expect(response.headers.get('www-authenticate')).toBe('Bearer')
      expect(connect).not.toHaveBeenCalled()
    },
  )

  it.each([
    ['malformed JSON', '{"title"', 400, /JSON/],
    ['no body', undefined, 400, /JSON object|title must be a string/],
    ['a list', [], 400, /JSON object/],
    ['a number for a title', { title: 1 }, 400, /must be a string/],
    ['a blank title', { title: ' ' }, 400, /not be empty/],
    ['a long title', { title: 'a'.repeat(201) }, 400, /at most 200/],
    ['NUL in a title', { title: 'a\0b' }, 400, /control characters/],
    ['half a surrogate pair', { title: 'a\ud83e' }, 400, /one line of text/],
    ['a huge body', { title: 'a'.repeat(20_000) }, 413, /too large/],
    ['a false claim of gzip', '{}', 400, /header/, { 'content-encoding': 'gzip' }],
  ])(
    'refuses %s with the reason, without a transaction',
    async (_, body, status, why, headers?) => {
      expect(await call('alice', 'POST', '/todos', body, headers)).toEqual({
        status,
        body: { error: expect.stringMatching(why) },
      })
      expect(connect).not.toHaveBeenCalled()
    },
  )

  it.each(['abc', '0', '-1', '1.5', '1e3', '2147483648', '9'.repeat(400), '%00', '%zz'])(
    'refuses bad id %#, without a transaction',
    async (id) => {
      expect((await call('alice', 'DELETE', `/todos/${id}`)).status).toBe(400)
      expect((await call('alice', 'POST', `/todos/${id}/complete`)).status).toBe(400)
      expect(connect).not.toHaveBeenCalled()
    },
  )

  it('keeps 500 interleaved requests of different users apart', async () => {
    const users = Array.from({ length: 250 }, (_, index) => `user${index}`)
    const seen = await Promise.all(users.map((user) => create(user, user).then(() => list(user))))
    expect(seen.map((todos) => todos.map(({ title }) => title))).toEqual(users.map((u) => [u]))
  }, 120_000)

  it('answers a failed commit with 500, and logs the cause with the request id', async () => {
    await database.query('ALTER TABLE todos ADD CONSTRAINT once UNIQUE (title) INITIALLY DEFERRED')
    const answers = [await create('alice', 'Twice'), await create('alice', 'Twice')]
    await database.query('ALTER TABLE todos DROP CONSTRAINT once')

    expect(answers[1]).toEqual({ status: 500, body: { error: 'Internal server error.' } })
    expect(await list('alice')).toEqual([answers[0].body])
    const logOf = (status) => logs.find((line) => line.status === status)
    const { requestId, err } = logs.find((line) => line.err)
    expect(err.message).toMatch(/duplicate key/)
    expect(requestId).toBe(logOf(500).requestId)
    expect(requestId).not.toBe(logOf(201).requestId)
  })

  it('announces each change once it is committed, and no other', async () => {
    await database.query('ALTER TABLE todos ADD CONSTRAINT once UNIQUE (title) INITIALLY DEFERRED')
    await create('alice', 'Twice')
    await create('alice', 'Twice')
    await database.query('ALTER TABLE todos DROP CONSTRAINT once')
    await call('alice', 'POST', '/todos/1/complete')
    await call('alice', 'POST', '/todos/1/complete')
    await call('alice', 'DELETE', '/todos/1')
    const changes = () => logs.filter(({ msg }) => msg === 'Committed').map(({ change }) => change)
    await expect.poll(changes).toEqual(['created', 'completed', 'deleted'])
  })

  it('rolls back clients who leave while they wait for the database, and serves on', async () => {
    const held = await database.connect()
    const headers = { authorization: 'Bearer demo-alice', 'content-type': 'application/json' }
    const leavers = Array.from({ length: 5 }, () =>
      request(`${origin}/todos`, { method: 'POST', headers })
        .on('error', () => {})
        .end('{"title":"Abandoned"}'),
    )
    await expect.poll(() => connect.mock.calls.length, { timeout: 20_000 }).toBe(6)
    for (const leaver of leavers) leaver.destroy()
    const left = () => logs.filter(({ msg }) => msg === 'The client left').length
    await expect.poll(left, { timeout: 20_000 }).toBe(5)
    held.release(false)
    expect(await list('alice')).toEqual([])
  })

  it('logs a commit that fails after its client has left', async () => {
    const client = new AbortController()
    const connection = await database.connect()
    const query = async (sql, params) => {
      if (sql !== 'COMMIT') return connection.query(sql, params)
      client.abort()
      await vi.waitUntil(() => logs.some(({ msg }) => msg === 'The client left'), 20_000)
      throw new Error('Disk full')
    }
    connect.mockResolvedValueOnce({ ...connection, query })
    const headers = { authorization: 'Bearer demo-alice' }
    await expect(fetch(`${origin}/todos`, { headers, signal: client.signal })).rejects.toThrow()
    const errors = () => logs.filter(({ level }) => level === 50).map(({ err }) => err.message)
    await expect.poll(errors, { timeout: 20_000 }).toEqual(['Disk full'])
  })

  it('finishes a request under way at shutdown, and answers new ones with 503', async () => {
    const held = await database.connect()
    const underWay = create('alice', 'Just in time')
    await expect.poll(() => connect.mock.calls.length, { timeout: 20_000 }).toBe(2)
    const disposed = root.dispose()
    expect((await create('alice', 'Too late')).status).toBe(503)
    held.release(false)
    expect((await underWay).status).toBe(201)
    await disposed
    expect((await database.query('SELECT title FROM todos')).rows).toEqual([
      { title: 'Just in time' },
    ])
  })
})

describe('the service, in a job scope', () => {
  it('enqueues one job however often a todo is completed, and awards its point once', async () => {
    const todoCompleted = vi.fn()
    const root = forkContainer().fork({ jobs: asValue({ todoCompleted }) })
    const asAlice = (work) =>
      root.withScope({ currentUser: { id: 'alice' } }, (scope) =>
        scope.resolveAsync('todos').then(work),
      )
    await asAlice((todos) => todos.create({ title: 'Once' }))
    for (let delivery = 0; delivery < 2; delivery++) {
      await asAlice((todos) => todos.complete(1))
      await asAlice((todos) => todos.awardPoint(1))
    }
    expect(todoCompleted.mock.calls).toEqual([[{ todoId: 1, userId: 'alice' }]])
    expect((await database.query('TABLE points')).rows).toEqual([{ todo_id: 1, user_id: 'alice' }])
  })
})

it('has wiring that can be checked in full, without starting anything', () => {
  expect(container.validate()).toEqual({ unchecked: [] })
})
