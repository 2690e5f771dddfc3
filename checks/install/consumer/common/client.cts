import assert = require('node:assert/strict')
import events = require('node:events')

import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'

/** Sends each request as the user `ada`, compares the status and body, and closes the server. */
export async function expectReplies(
  server: Server,
  replies: Record<string, string>,
): Promise<void> {
  await events.once(server, 'listening')
  const { port } = server.address() as AddressInfo
  for (const [request, reply] of Object.entries(replies)) {
    const [method, path] = request.split(' ')
    const headers = { 'x-user': 'ada', connection: 'close' }
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, headers })
    assert.deepEqual([request, `${response.status} ${await response.text()}`], [request, reply])
  }
  server.close()
}
