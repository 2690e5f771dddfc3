import { fileURLToPath } from 'node:url'
import { asAsync, createContainer } from '@scopewire/core'
import timeout from 'connect-timeout'
import * as tar from 'tar'
import { describe, expect, test } from 'vitest'
import { expresses, frameworks } from '../adapters/frameworks.js'
import { appOn } from '../adapters/support/app.js'
import { latch } from '../adapters/support/timing.js'

test.each(expresses)(
  "$name: a timeout's 503 decides, whatever status comes later",
  async (framework) => {
    const [answered, disposed] = [latch(), latch()]
    const tx = asAsync(() => answered)
      .scoped()
      .committer(() => {})
      .disposer((_tx, outcome) => disposed.open(outcome))
    const site = appOn(framework, createContainer().register({ tx }))
    const create = framework.adapter.inject(
      ({ tx: _ }) =>
        (_req, res) =>
          void res.status(201),
    )
    site.router.get('/', timeout(1), create)
    expect((await site.fetch()).status).toBe(503)
    answered.open()
    expect(await disposed).toMatchObject({ ok: false, committed: false })
  },
)

describe.each(frameworks)('$name: a stream of another make', (framework) => {
  const cwd = fileURLToPath(new URL('.', import.meta.url))
  const fetchArchive = (file) => {
    const site = appOn(framework, createContainer())
    site.router.get(
      '/',
      site.controller(() => tar.c({ cwd, strict: true }, [file])),
    )
    return site.fetch()
  }

  test('is sent as its bytes', async () => {
    const { bytes } = await fetchArchive('lambda.ts')
    expect(bytes.equals(await tar.c({ cwd }, ['lambda.ts']).concat())).toBe(true)
  })

  test('is no success if it fails', async () => {
    const { complete, status } = await fetchArchive('absent')
    expect(complete && status < 400).toBe(false)
  })
})
