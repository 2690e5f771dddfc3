import { Agent, request } from 'node:http'

// Idle sockets close before the servers' five seconds are up, so no request meets a closing one.
const agent = new Agent({ keepAlive: true, timeout: 2000 })

/**
 * Resolves to `{ status, text }` for a complete answer. Otherwise the status is `'left'` if the
 * client hung up, `leaveAfterMs` after sending, or `'lost'` if the connection failed.
 */
export function send(origin, { method, path, user, body }, leaveAfterMs) {
  return new Promise((resolve) => {
    const headers = { 'content-type': 'application/json' }
    if (user) headers.authorization = `Bearer demo-${user}`
    let timer
    const settle = (status, text) => {
      clearTimeout(timer)
      resolve({ status, text })
    }
    const lost = (error) => settle('lost', error.message)
    const req = request(origin + path, { method, headers, agent }, (res) => {
      clearTimeout(timer)
      leaveAfterMs = undefined
      res.toArray().then((chunks) => settle(res.statusCode, Buffer.concat(chunks).toString()), lost)
    })
    req.on('error', lost)
    req.end(body, () => {
      if (leaveAfterMs === undefined) return
      timer = setTimeout(() => {
        settle('left')
        req.destroy()
      }, leaveAfterMs)
    })
  })
}
