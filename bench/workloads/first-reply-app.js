// Prints the nanoseconds from an empty container to the first reply. Imports have a row of their own.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { get } from 'node:http'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import express from 'express'
import { loadApp } from '../app/load.js'

const [clone, graph] = process.argv.slice(2)
const require = createRequire(resolve(clone, 'package.json'))
const { asClass, asInput, createContainer } = require('@scopewire/core')
const { makeClassInvoker, scopePerRequest } = require('@scopewire/express')
const { services, entries } = await loadApp(JSON.parse(graph), 'cradle')

const start = process.hrtime.bigint()
const root = createContainer().register({ currentUser: asInput() })
for (const { key, Class, lifetime } of services) root.register(key, asClass(Class)[lifetime]())
await root.start()
const app = express().use(scopePerRequest(root, { inputs: () => ({ currentUser: { id: 7 } }) }))
for (const { key, Class } of entries) app.get(`/${key}`, makeClassInvoker(Class)('express'))
const server = app.listen(0, '127.0.0.1')
await once(server, 'listening')
const { port } = /** @type {import('node:net').AddressInfo} */ (server.address())
const [response] = await once(
  get(`http://127.0.0.1:${port}/handler0`, { agent: false }),
  'response',
)
const body = (await response.toArray()).join('')
const elapsed = process.hrtime.bigint() - start

assert.equal(body, '{"route":"handler0","user":7}')
console.log(String(elapsed))
server.close()
