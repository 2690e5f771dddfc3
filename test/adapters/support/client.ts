// A client that can leave at any moment, and can tell a complete response from a cut one.
import http from 'node:http'
import http2 from 'node:http2'
import net from 'node:net'
import { latch } from './timing.js'

function exchange() {
  const chunks = []
  const call = { complete: false, status: undefined, headers: {}, begun: latch(), done: latch() }
  const receive = (chunk) => {
    chunks.push(chunk)
    call.begun.open()
  }
  const finish = (complete) => {
    const bytes = Buffer.concat(chunks)
    call.complete ||= complete
    const { status, headers } = call
    call.done.open({ status, headers, complete, bytes, text: bytes.toString() })
  }
  return { call, receive, finish }
}

/** `begun` opens at the body's first byte, and `done` however the response ends. */
export function send(url, { body, ...options } = {}) {
  const { call, receive, finish } = exchange()
  const request = http.request(url, { agent: false, ...options }, (response) => {
    Object.assign(call, { status: response.statusCode, headers: response.headers })
    response.on('data', receive).on('error', () => finish(false))
    response.on('end', () => finish(response.complete))
  })
  request.on('error', () => finish(false)).end(body)
  return Object.assign(call, { leave: () => request.destroy() })
}

export function sendHttp2(url, { method = 'GET', headers = {} } = {}, shared?) {
  const { call, receive, finish } = exchange()
  const session = shared ?? connectHttp2(url)
  const stream = session.request({ ':method': method, ':path': new URL(url).pathname, ...headers })
  let left = false
  stream.on('response', (head) => Object.assign(call, { status: head[':status'], headers: head }))
  stream.on('data', receive).on('error', () => {})
  stream.on('close', () => {
    finish(!left && stream.rstCode === 0 && call.status !== undefined)
    if (!shared) session.close()
  })
  stream.end()
  const leave = () => {
    left = true
    stream.close(http2.constants.NGHTTP2_CANCEL)
  }
  return Object.assign(call, { leave })
}

export function connectHttp2(url) {
  return http2.connect(url).on('error', () => {})
}

/** Writes requests as they are, for pipelining and HTTP/1.0. */
export function sendRaw(port, text) {
  const done = latch()
  const begun = latch()
  const result = { text: '', reset: false }
  const socket = net.connect(port, '127.0.0.1')
  socket.on('data', (chunk) => {
    result.text += chunk
    begun.open()
  })
  socket.on('error', () => Object.assign(result, { reset: true }))
  socket.on('close', () => done.open(result)).write(text)
  return { begun, done, leave: () => socket.destroy() }
}
