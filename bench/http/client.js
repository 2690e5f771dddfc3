// Sends load to a port on loopback and checks every reply. It uses bare sockets because a client
// slower than the server would leave the server idling, which hides differences between contenders.
import { once } from 'node:events'
import { connect } from 'node:net'
import { answerParent } from '../harness/child.js'
import { users } from '../workloads/loop.js'

const CONNECTIONS = 32
const [port, ...routes] = process.argv.slice(2)
let sent = 0

/** @type {(socket: import('node:net').Socket, end: number) => Promise<void>} */
function drive(socket, end) {
  return new Promise((resolve, reject) => {
    let expected = ''
    let reply = ''

    function send() {
      const route = routes[sent % routes.length]
      const user = users[sent++ % users.length].id
      expected = `{"route":"${route}","user":${user}}`
      reply = ''
      socket.write(`GET /${route} HTTP/1.1\r\nHost: localhost\r\nX-User: ${user}\r\n\r\n`)
    }

    /** @param {string} chunk */
    function receive(chunk) {
      reply += chunk
      const bodyStart = reply.indexOf('\r\n\r\n') + 4
      if (bodyStart < 4) return
      const body = reply.slice(bodyStart)
      if (!reply.startsWith('HTTP/1.1 200') || !expected.startsWith(body)) {
        return reject(new Error(`Expected ${expected}, got:\n${reply}`))
      }
      if (body !== expected) return
      if (performance.now() < end) return send()
      socket.off('data', receive)
      resolve()
    }

    socket.on('data', receive)
    send()
  })
}

async function openSocket() {
  const socket = connect({ host: '127.0.0.1', port: Number(port), noDelay: true })
  await once(socket, 'connect')
  return socket.setEncoding('latin1')
}

const sockets = await Promise.all(Array.from({ length: CONNECTIONS }, openSocket))

answerParent(async (ms) => {
  const before = sent
  const start = performance.now()
  await Promise.all(sockets.map((socket) => drive(socket, start + ms)))
  return { total: (performance.now() - start) * 1e6, count: sent - before }
})
