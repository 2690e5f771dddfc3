import { loadConfig } from '@scopewire/core/config'
import { type } from 'arktype'
import fc from 'fast-check'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf, prefixes, schemas } from './schemas.js'

test.each(['Zod', 'Zod 3', 'Valibot', 'ArkType'])(
  '%s reports the rule that a number breaks',
  (name) => {
    const env = { PORT: '70000', DB__HOST: 'h' }
    expect(() => loadConfig({ schema: schemas[name], env })).toThrow('65535')
  },
)

test('reports the rule that text of digits breaks', () => {
  const schema = z.object({ pin: z.string().min(8) })
  expect(() => loadConfig({ schema, env: { PIN: '123' } })).toThrow('>=8 characters')
})

test('"false" stays false for a schema that coerces any text to true', () => {
  const schema = z.object({
    a: z.coerce.boolean(),
    b: z.stringbool(),
    c: z.preprocess((text) => text === 'true', z.boolean()),
  })
  expect(loadConfig({ schema, env: { A: 'false', B: 'false', C: 'true' } })).toEqual({
    a: false,
    b: false,
    c: true,
  })
})

test.each([
  z.object({
    db: z.union([
      z.object({ url: z.string() }),
      z.object({ pin: z.string(), port: z.number(), tls: z.boolean() }),
    ]),
  }),
  v.object({
    db: v.union([
      v.object({ url: v.string() }),
      v.object({ pin: v.string(), port: v.number(), tls: v.boolean() }),
    ]),
  }),
  type({ db: type({ url: 'string' }).or({ pin: 'string', port: 'number', tls: 'boolean' }) }),
])('reads the keys of a union of objects: %#', (schema) => {
  const env = { DB__PIN: '007', DB__PORT: '5432', DB__TLS: '1' }
  expect(loadConfig({ schema, env })).toEqual({ db: { pin: '007', port: 5432, tls: true } })
})

test.each([
  z.object({ limits: z.record(z.string(), z.number()) }),
  v.object({ limits: v.record(v.string(), v.number()) }),
  type({ limits: 'Record<string, number>' }),
])('a record takes new keys, and keeps the spelling of known ones: %#', (schema) => {
  const config = loadConfig({
    schema,
    fileConfig: { limits: { 'paid-tier': 1 } },
    env: { LIMITS__PAID_TIER: '2', LIMITS__FREE_TIER: '3' },
    cliArgs: ['--limits.staff=4'],
  })
  expect(config).toEqual({ limits: { 'paid-tier': 2, freeTier: 3, staff: 4 } })
})

test('reads schemas with dates, recursion, snake case and renaming', () => {
  const node = z.object({
    size: z.number(),
    get next() {
      return node.optional()
    },
  })
  const schema = z
    .object({ since: z.coerce.date(), node, max_age: z.number(), noCache: z.boolean() })
    .transform(({ max_age, ...rest }) => ({ ...rest, age: max_age }))
  const cliArgs = [
    '--since=2020-01-02',
    '--node.size=1',
    '--node.next.size=2',
    '--max-age=3',
    '--no-cache',
  ]
  expect(loadConfig({ schema, cliArgs })).toEqual({
    since: new Date('2020-01-02'),
    node: { size: 1, next: { size: 2 } },
    age: 3,
    noCache: true,
  })
})

test('a loose schema with no prefix does not take in the whole environment', () => {
  const schema = z.looseObject({ port: z.number() })
  expect(loadConfig({ schema, env: { PORT: '1', TOKEN: 't' } })).toEqual({ port: 1 })
})

test('a strict schema names the source of an unknown key', () => {
  const schema = z.strictObject({})
  expect(errorOf(() => loadConfig({ schema, fileConfig: { a: 1 } })).problems).toEqual([
    { key: 'a', source: 'fileConfig', message: 'Unknown key' },
  ])
})

describe('a hand-written parse', () => {
  const schema = {
    parse({ port = 80, pin = '', hosts = [], label }) {
      if (typeof port !== 'number') throw new Error('port must be a number')
      if (typeof pin !== 'string') throw new Error('pin must be text')
      if (!Array.isArray(hosts)) throw new Error('hosts must be a list')
      return { port, pin, hosts, name: label }
    },
  }

  test('gets the readings that it accepts, text first', () => {
    const env = { APP_PORT: '1', APP_PIN: '007', APP_HOSTS: 'a,b' }
    expect(loadConfig({ schema, ...prefixes, env, cliArgs: ['--app-label=5'] })).toEqual({
      port: 1,
      pin: '007',
      hosts: ['a', 'b'],
      name: '5',
    })
  })

  test('shows a mistyped flag by not reading it', () => {
    expect(() => loadConfig({ schema, ...prefixes, cliArgs: ['--app-prot=1'] })).toThrow(
      'Did you mean --app-port?',
    )
  })

  test('has its error reported with the sources', () => {
    const error = errorOf(() => loadConfig({ schema, ...prefixes, env: { APP_PORT: 'x' } }))
    expect(error.problems).toEqual([
      { key: '', source: 'APP_PORT', message: 'port must be a number' },
    ])
  })
})

test.each(Object.entries(schemas))(
  '%s: any values survive the trip through text',
  (_name, schema) => {
    const values = fc.record({
      pin: fc.oneof(fc.string(), fc.integer().map(String), fc.constantFrom('true', '[1]', '1,2')),
      port: fc.integer({ max: 65535 }),
      debug: fc.boolean(),
      tags: fc.array(fc.stringMatching(/^[a-z0-9]+$/)),
      retries: fc.array(fc.integer()),
    })
    const survives = (config) => {
      const entries = Object.entries(config)
      const env = Object.fromEntries(
        entries.map(([key, value]) => [key.toUpperCase(), String(value)]),
      )
      const cliArgs = entries.map(([key, value]) => `--${key}=${value}`)
      const defaults = { db: { host: 'h' } }
      expect(loadConfig({ schema, defaults, env })).toMatchObject(config)
      expect(loadConfig({ schema, defaults, cliArgs })).toMatchObject(config)
    }
    fc.assert(fc.property(values, survives), { seed: 5, numRuns: 50 })
  },
)

test.each(['yes', 'false', ','])(
  'a schema that coerces to a number is not handed %j as another type',
  (text) => {
    expect(() =>
      loadConfig({ schema: z.object({ port: z.coerce.number() }), env: { PORT: text } }),
    ).toThrow('port (PORT)')
  },
)

test('reads whole numbers', () => {
  expect(loadConfig({ schema: z.object({ port: z.int() }), env: { PORT: '1' } })).toEqual({
    port: 1,
  })
})
