// The fault matrix on hosts without a socket. No client can leave there, so those cells are absent.
import { asAsync, createContainer } from '@scopewire/core'
import { describe, expect, test } from 'vitest'
import { appOn, failing, viewOf, withTransaction } from '../adapters/support/app.js'
import { replies } from '../adapters/support/replies.js'
import { turns } from '../adapters/support/timing.js'
import { invoke, lambdas } from './lambda.js'

const boom = new Error('boom')

async function run(lambda, reply, failAt?) {
  const { framework } = lambda
  const cell = { commits: 0, outcomes: [], faults: [], mails: 0 }
  let answered = false
  const step = async (point) => {
    await turns()
    if (cell.outcomes.length > 0) cell.faults.push(`disposed during ${point}`)
    if (point === failAt) throw boom
  }
  const container = createContainer().register({
    tx: asAsync(() => step('build'))
      .scoped()
      .committer(async () => {
        await step('commit')
        if (answered) cell.faults.push('answered before the commit')
        cell.commits++
      })
      .disposer((_tx, outcome) => step('dispose').finally(() => cell.outcomes.push(outcome))),
  })
  const site = appOn(framework, container)
  const handler = framework.adapter.controller(async ({ tx: _ }, ...args) => {
    const view = viewOf(framework, args)
    view.scope.afterCommit(() => turns().then(() => cell.mails++))
    await step('handler')
    return reply.make(view, step)
  })
  site.router.get('/', handler)
  const response = await invoke(lambda, site, reply)
  answered = true
  await container.idle()

  expect(cell.faults).toEqual([])
  expect(cell.outcomes).toHaveLength(failAt === 'build' ? 0 : 1)
  expect(cell.mails).toBe(cell.commits)
  return {
    ...cell,
    response,
    outcome: cell.outcomes[0],
    errors: [...site.handled, ...site.reported],
  }
}

describe.each(lambdas)('$name', (lambda) => {
  describe.each(Object.entries(replies))('%s', (_name, reply) => {
    const normal = { status: reply.status, text: reply.text ?? expect.any(String) }

    test('no fault', async () => {
      const cell = await run(lambda, reply)
      expect(cell).toMatchObject({ response: normal, commits: 1, errors: [] })
      expect(cell.outcome).toEqual({ ok: true, committed: true, aborted: false })
    })

    const points = ['build', 'handler', 'commit', ...(reply.streams ? ['stream'] : [])]
    test.each(points)('the %s fails', async (failAt) => {
      const { response, commits, errors } = await run(lambda, reply, failAt)
      expect(response.status).toBeGreaterThanOrEqual(500)
      expect(response.headers).not.toHaveProperty('location')
      expect(commits).toBe(0)
      if (failAt !== 'stream') expect(errors).toEqual([boom])
    })

    test('a disposer fails', async () => {
      const cell = await run(lambda, reply, 'dispose')
      expect(cell).toMatchObject({ response: normal, commits: 1, errors: [{ errors: [boom] }] })
    })
  })

  const plainly = async (handler, hooks?) => {
    const { container, disposed } = withTransaction(hooks)
    const site = appOn(lambda.framework, container)
    site.router.get(
      '/',
      site.plain((view) => handler(view, view.scope.resolve('tx'))),
    )
    return { ...(await invoke(lambda, site)), outcome: await disposed }
  }

  test.each([
    [turns, { status: 200, text: 'done' }],
    [failing(boom), { status: 500, text: 'handled: boom' }],
  ])('a synchronous handler waits for an async commit (%#)', async (commit, expected) => {
    expect(await plainly(({ reply }) => reply('done'), { commit })).toMatchObject(expected)
  })

  test('an error after the head ends the invocation, without waiting for the grace', async () => {
    const handler = ({ res }) => {
      res.writeHead(200).write('partial')
      throw boom
    }
    const { status, outcome } = await plainly(handler)
    expect([status >= 500, outcome.committed]).toEqual([true, false])
  })
})
