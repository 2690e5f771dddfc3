// Ways in which requests starved a pool of 2, or effects parted from their commit.
import { asTransaction, createContainer } from '@scopewire/core'
import { afterEach, beforeEach, describe, expect, it } from 'vitest'
import { onPostgres } from '../libraries/index.js'
import { frameworks, serve } from '../support/app.js'
import { useDatabase } from '../support/fixture.js'
import { barrier, deferred, outcomeOf, times } from '../support/helpers.js'
import { observePostgres } from '../support/postgres.js'

describe.each(Object.entries(onPostgres))('%s', (_name, library) => {
  const { insert, sql } = library
  const db = useDatabase(observePostgres, library)
  const write = async (scope, name, key = 'tx') => insert(await scope.resolveAsync(key), name)

  describe.each(Object.keys(frameworks))('on %s', (framework) => {
    let container
    const app = (handle) => serve(framework, container, handle)
    beforeEach(() => {
      container = createContainer().register({
        tx: asTransaction(() => db.runner()),
        impatient: asTransaction(() => db.runner(), { beginTimeoutMs: 1000 }),
      })
    })
    afterEach(() => container.dispose())

    it('runs the jobs that 20 requests give to waitUntil', async () => {
      const { post, errors } = await app(async (scope, _, path) => {
        await write(scope, path)
        scope.waitUntil(scope.withScope({}, (job) => write(job, `job of ${path}`)))
      })
      expect(await times(20, (index) => post(`/${index}`))).toEqual(Array(20).fill(201))
      await container.dispose()
      expect([(await db.items()).length, errors]).toEqual([40, []])
    })

    it('serves on beside two event streams that have committed', async () => {
      const finished = deferred()
      const { origin, post } = await app(async (scope, res, path) => {
        await write(scope, path)
        if (path === '/next') return
        await scope.commit()
        res.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n')
        await finished.promise
        res.end()
      })
      const streams = await times(2, (index) => fetch(`${origin}/${index}`))
      expect(await post('/next')).toBe(201)
      expect(await db.items()).toEqual(['/0', '/1', '/next'])
      finished.resolve()
      for (const stream of streams) expect(await stream.text()).toBe('data: 1\n\n')
    })

    it('lets a job have the row that its failed request had locked', async () => {
      const add = async (scope, amount) =>
        sql(await scope.resolveAsync('tx'), `UPDATE counters SET value = value + ${amount}`)
      const { post } = await app(async (scope) => {
        await add(scope, 100)
        scope.waitUntil(scope.withScope({}, (job) => add(job, 1)))
        throw Object.assign(new Error('Wrong password'), { status: 401 })
      })
      expect(await post()).toBe(401)
      await container.dispose()
      expect(await db.counters()).toEqual([1, 1])
    })

    it('names the cause when requests await jobs that need their connections', async () => {
      const [bothHold, bothFailed] = [barrier(2), barrier(2)]
      const { post, errors } = await app(async (scope, _, path) => {
        await write(scope, path, 'impatient')
        await bothHold()
        await scope.withScope({}, (job) => write(job, 'job', 'impatient')).finally(bothFailed)
      })
      expect(await times(2, (index) => post(`/${index}`))).toEqual([503, 503])
      expect(errors.map(({ code }) => code)).toEqual(Array(2).fill('TRANSACTION_TIMEOUT'))
      expect(errors[0].message).toMatch(/enclosing scope/)
      expect(await db.items()).toEqual([])
    })

    it('joins those jobs instead, and undoes the request if one fails', async () => {
      const { post } = await app(async (scope, _, path) => {
        const tx = await scope.resolveAsync('tx')
        await insert(tx, path)
        const joined = async (job) => {
          await write(job, `job of ${path}`)
          if (path === '/0') throw new Error('No')
        }
        await outcomeOf(() => scope.withScope({ tx }, joined))
      })
      expect(await times(3, (index) => post(`/${index}`))).toEqual([500, 201, 201])
      expect(await db.items()).toEqual(['/1', '/2', 'job of /1', 'job of /2'])
    })

    it('sends mail exactly when the order is saved, whatever other work does', async () => {
      const mail = []
      const replied = deferred()
      const { post } = await app(async (scope, _, path) => {
        await write(scope, path)
        if (path === '/orphan') {
          await sql(await scope.resolveAsync('tx'), "INSERT INTO children VALUES ('nobody')")
        }
        scope.afterCommit(() => void mail.push(path))
        scope.waitUntil(replied.promise.then(() => Promise.reject(new Error('Unrelated'))))
      })
      expect([await post('/saved'), await post('/orphan')]).toEqual([201, 500])
      replied.resolve()
      await container.dispose()
      expect([mail, await db.items()]).toEqual([['/saved'], ['/saved']])
    })
  })
})
