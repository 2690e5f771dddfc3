import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { fileURLToPath } from 'node:url'
import { expect, it, onTestFinished, vi } from 'vitest'

const MAIN = fileURLToPath(new URL('../dist/main.js', import.meta.url))

// PGlite takes a while to start on a busy machine.
const timeout = 180_000
vi.setConfig({ testTimeout: timeout })

function start(args, env = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { env })
  onTestFinished(() => void child.kill('SIGKILL'))
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (text) => {
      output[name] += text
    })
  }
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) }
}

/** Sends what a printed `curl` line would, so that the test needs no curl. */
function follow(line) {
  const headers = [...line.matchAll(/-H '(.+?): (.+?)'/g)].map(([, name, value]) => [name, value])
  const body = /-d '(.+?)'/.exec(line)?.[1]
  const method = /-X (\w+)/.exec(line)?.[1] ?? (body ? 'POST' : 'GET')
  return fetch(line.split(' ').at(-1), { method, headers, body })
}

it('prints requests that work on free ports, and stops cleanly on a doubled Ctrl-C', async () => {
  const { child, output, ended } = start(['--express-port', '0'], { KOA_PORT: '0' })
  await expect.poll(() => output.stdout + output.stderr, { timeout }).not.toBe('')
  const statuses = []
  for (const line of output.stdout.match(/^curl .*/gm) ?? [])
    statuses.push((await follow(line)).status)
  expect(statuses).toEqual([201, 200, 200, 204])

  child.kill('SIGINT')
  child.kill('SIGINT')
  expect(await ended).toEqual({ code: 0, stdout: expect.stringContaining('Stopping'), stderr: '' })
})

it('names a port that is in use, and exits', async () => {
  const taken = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void taken.close())
  await once(taken, 'listening')
  const { port } = taken.address()
  expect(await start(['--express-port=0', `--koa-port=${port}`]).ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`address already in use 127.0.0.1:${port}`),
  })
})

it('lists its settings for --help', async () => {
  expect(await start(['--help']).ended).toEqual({
    code: 0,
    stdout: expect.stringMatching(/--express-port.*EXPRESS_PORT, default: 3000.*DATABASE_URL/s),
    stderr: '',
  })
})

it('names a bad setting, and exits', async () => {
  expect(await start([], { KOA_PORT: '70000' }).ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Could not start: .*KOA_PORT.*65535/s),
  })
})
