// Loaded before each program. It moves a server to a free loopback port, sends it the requests that
// the program's comments name, and stops it: by the program's SIGTERM handler if there is one.
import assert from 'node:assert/strict'
import { Server } from 'node:http'

const requests = JSON.parse(process.env.DOCS_REQUESTS)
const { listen } = Server.prototype

Server.prototype.listen = function (...args) {
  const port = args[0]?.port ?? args[0]
  if (requests.length > 0) this.once('listening', () => exercise(this))
  else assert(port === 0, 'Name a request in a comment, such as: // GET / -> 200')
  return listen.call(this, 0, '127.0.0.1', ...args.filter((arg) => typeof arg === 'function'))
}

async function exercise(server) {
  for (const { path, status, reply, ...init } of requests) {
    const url = `http://127.0.0.1:${server.address().port}${path}`
    const response = await fetch(url, { ...init, redirect: 'manual' })
    const text = await response.text()
    const request = `${init.method} ${path}`
    assert.deepEqual([request, response.status, text], [request, status, reply ?? text])
  }
  requests.length = 0
  if (!process.emit('SIGTERM', 'SIGTERM')) server.close()
}

process.on('exit', () => {
  if (requests.length === 0) return
  console.error('The program ended before its requests were answered.')
  process.exitCode = 1
})
