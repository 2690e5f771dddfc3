import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'

test('the built example serves notes behind its guards, and stops when told', async () => {
  const main = fileURLToPath(new URL('../dist/main.js', import.meta.url))
  const child = spawn(process.execPath, [main], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void child.kill('SIGKILL'))
  const [line] = await once(child.stdout, 'data')
  const [url] = String(line).match(/http:\/\/127\.0\.0\.1:\d+/)
  const call = async (token, path, body?) => {
    const response = await fetch(url + path, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: body && JSON.stringify(body),
    })
    return [response.status, await response.json()]
  }
  const refusal = (status) => [status, { error: expect.any(String) }]
  const note = { id: 1, owner: 'member', text: 'Buy milk' }

  expect(await call('wrong', '/notes')).toEqual(refusal(401))
  expect(await call('member-token', '/notes', {})).toEqual(refusal(400))
  expect(await call('member-token', '/notes', { text: 'Buy milk' })).toEqual([201, note])
  expect(await call('member-token', '/notes')).toEqual([200, [note]])
  expect(await call('admin-token', '/notes')).toEqual([200, []])
  expect(await call('member-token', '/Admin/notes/')).toEqual(refusal(403))
  expect(await call('admin-token', '/admin/notes')).toEqual([200, [note]])

  child.kill('SIGTERM')
  expect(await once(child, 'exit')).toEqual([0, null])
})
