// The checks that guard every measurement must be able to fail.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { loadApp } from '../app/load.js'
import * as hand from '../contenders/hand.js'
import { request } from '../workloads/request.js'

/** Runs the request workload on hand wiring, with some of its steps replaced. */
async function runWith(replace) {
  const scopes = (app) => {
    const steps = hand.scopes(app)
    return { ...steps, ...replace(steps, app) }
  }
  const sample = await request({
    contender: { scopes },
    mode: hand.modes[0],
    graph: ['web', 20],
    variant: {},
  })
  return sample(1)
}

/** A `resolve` step that changes the handler after it was built. */
const tamper = (change) => (steps, app) => ({
  resolve(scope, entry) {
    const handler = steps.resolve(scope, entry)
    change(handler, entry.key.replace('handler', ''), app)
    return handler
  },
})

const copyOf = (instance) => Object.assign(Object.create(Object.getPrototypeOf(instance)), instance)

test('correct wiring passes', async () => {
  assert((await runWith(() => ({}))).count > 0)
})

const faults = {
  'tx was closed 0 times': () => ({ close() {} }),
  'tx was closed 2 times': ({ close }) => ({ close: (scope) => close(scope) ?? close(scope) }),
  "not this request's user": ({ open }) => ({ open: () => open({ id: 0 }) }),
  'not an instance of its class': ({ resolve }, app) => ({
    resolve: (scope) => resolve(scope, app.entries[0]),
  }),
  'audit\\d+ was built twice': tamper((handler, n) => {
    handler[`audit${n}`] = copyOf(handler[`audit${n}`])
  }),
  'logger was built twice': tamper((handler, n) => {
    handler[`audit${n}`].logger = copyOf(handler[`audit${n}`].logger)
  }),
  'tx is shared beyond its lifetime': ({ open, close }) => {
    const first = open()
    close(first)
    return { open: (user) => ({ user, tx: first.tx }), close() {} }
  },
  opened: ({ open }) => ({ open: (user) => open(user) && open(user) }),
}

for (const [message, fault] of Object.entries(faults)) {
  test(`fails with "${message}"`, () => assert.rejects(runWith(fault), new RegExp(message)))
}

test('a request builds 8 scoped services over 3 singletons, from classes of their own', async () => {
  const { services, entries } = await loadApp(['web', 20], 'cradle')
  assert.deepEqual(
    entries.map(({ builds }) => builds.length),
    Array(20).fill(8),
  )
  assert.equal(services.filter(({ lifetime }) => lifetime === 'singleton').length, 3)
  assert.equal(new Set(services.map(({ Class }) => String(Class))).size, services.length)
})
