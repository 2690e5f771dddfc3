import { inspect } from 'node:util'
import { buildConfigHelpText, loadConfig } from '@scopewire/core/config'
import { loadNodeConfig } from '@scopewire/core/node'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { asParse, libraries } from './libraries.js'
import { errorOf, prefixes } from './schemas.js'

const load = (schema, options) => loadConfig({ schema, ...prefixes, ...options })
const refusal = (schema, options) => errorOf(() => load(schema, options))

describe.each(Object.entries(libraries))('%s', (name, s) => {
  describe.each([
    ['asked', (schema) => schema],
    ['behind a parse', asParse],
  ])('%s', (_how, wrap) => {
    const one = (schema) => wrap(s.object({ key: schema }))
    const read = (schema, text) => load(one(schema), { env: { APP_KEY: text } }).key

    test('a fallback does not swallow a value', () => {
      expect(read(s.fallback(s.number, 3000), '8080')).toBe(8080)
      expect(read(s.fallback(s.boolean, true), 'off')).toBe(false)
      expect(read(s.fallback(s.list(s.number), []), '1,2')).toEqual([1, 2])
      expect(read(s.list(s.fallback(s.number, 0)), '1,2')).toEqual([1, 2])
      expect(read(s.fallback(s.or(s.choice('auto'), s.number), 'auto'), '4')).toBe(4)
    })

    test('nor does a union or an intersection', () => {
      const port = s.object({ port: s.fallback(s.number, 1) })
      const others = s.allOptional({ url: s.string })
      const env = { APP_KEY__PORT: '80' }
      const union = s.or(s.object({ port: s.number }), others)
      expect(load(one(s.and(port, others)), { env }).key).toEqual({ port: 80 })
      // ArkType's second branch keeps unknown keys, so behind a parse it truly accepts the text.
      const port80 = name === 'ArkType' && wrap === asParse ? '80' : 80
      expect(load(one(union), { env }).key).toEqual({ port: port80 })
    })

    test("a variable's trailing CR is dropped", () => {
      expect(read(s.string, 'a \r')).toBe('a ')
      expect(read(s.choice('a', 'b'), 'b\r')).toBe('b')
      expect(read(s.string, 'a\r\nb\r\n')).toBe('a\r\nb\r\n')
    })

    test('false stays false in lists, at any depth', () => {
      const schema = one(s.list(s.object({ tls: s.coercedBoolean, pin: s.string })))
      const key = [{ tls: 'off', pin: '007' }]
      const right = { key: [{ tls: false, pin: '007' }] }
      expect(load(schema, { fileConfig: { key } })).toEqual(right)
      expect(read(s.list(s.coercedBoolean), 'on,off')).toEqual([true, false])
      expect(read(s.list(s.coercedBoolean), '["no"]')).toEqual([false])
    })

    test.each([
      ['coercedNumber', '', 'Is empty'],
      ['coercedNumber', ' \r', 'Is empty'],
      ['coercedNumber', '9007199254740993', 'too large'],
      ['number', '', 'Is empty'],
      ['number', '"80"', 'quotes'],
      ['number', 'tcp://10.0.0.1:80', 'Kubernetes'],
      ['number', '80 # web', 'comment'],
      ['number', '%PORT%', 'placeholder'],
      ['number', '1,000', 'separator'],
      ['number', '9007199254740993.0', 'too large'],
      ['number', '1e-999', 'too small'],
      ['integer', '2.5', 'whole number'],
      ['boolean', "'true'", 'quotes'],
    ])('names the cause for a %s of %j', (kind, text, cause) => {
      expect(refusal(one(s[kind]), { env: { APP_KEY: text } }).problems).toEqual([
        { key: 'key', source: 'APP_KEY', message: expect.stringContaining(cause) },
      ])
    })

    test.each([
      ['string', '"a,b"', 'quotes'],
      ['string', "'a,b'", 'quotes'],
      ['string', '"a","b"', 'quotes'],
      ['string', `'["a"]'`, 'quotes'],
      ['string', '["a",', 'not valid JSON'],
      ['number', '[9007199254740993]', 'too large'],
      ['coercedNumber', '1,9007199254740993', 'too large'],
    ])('names the cause for a list of %s of %j', (kind, text, cause) => {
      expect(() => read(s.list(s[kind]), text)).toThrow(cause)
    })

    test('a mistyped false is not coerced to true', () => {
      const { problems } = refusal(one(s.coercedBoolean), { cliArgs: ['--app-key', 'flase'] })
      expect(problems).toMatchObject([{ key: 'key', source: '--app-key' }])
    })

    test('a key that a file leaves empty is called empty', () => {
      expect(refusal(one(s.string), { fileConfig: { key: null } }).message).toContain('Is empty')
    })

    test('keeps the quotes that are meant', () => {
      const items = ["'self'", '"Ann" <a@b.c>', "it's", '5"']
      expect(read(s.list(s.string), items.join())).toEqual(items)
      expect(read(s.string, '"a"')).toBe('"a"')
      expect(read(s.list(s.string), '["9007199254740993"]')).toEqual(['9007199254740993'])
    })

    test('finds keys that are not in camelCase', () => {
      const schema = s.object({
        baseURL: s.string,
        max_age: s.withDefault(s.number, 1),
        myDB: s.object({ poolID: s.number }),
      })
      const env = { APP_BASE_URL: 'u', APP_MY_DB__POOL_ID: '3' }
      expect(load(wrap(schema), { env, cliArgs: ['--app-max-age=2'] })).toEqual({
        baseURL: 'u',
        max_age: 2,
        myDB: { poolID: 3 },
      })
    })

    test('the advice for a section whose keys all have defaults works', () => {
      const schema = wrap(s.object({ db: s.object({ host: s.withDefault(s.string, 'h') }) }))
      const { message } = refusal(schema)
      expect(message).toMatch(/Use APP_DB__(HOST|<NAME>) or .*an empty object at db in "defaults"/)
      expect(load(schema, { env: { APP_DB__HOST: 'x' } })).toEqual({ db: { host: 'x' } })
      expect(load(schema, { defaults: { db: {} } })).toEqual({ db: { host: 'h' } })
    })

    test("a rule's fixed message stays readable", () => {
      const message = '"dsn" is required when "env" is production'
      for (const env of [s.string, s.choice('production', 'test')]) {
        const keys = s.allOptional({ env, dsn: s.string, password: s.string })
        const schema = s.rule(keys, (all) => all.env !== 'production' || !!all.dsn, message)
        const given = { env: { APP_ENV: 'production', APP_PASSWORD: 'hunter2' } }
        expect(refusal(wrap(schema), given).message).toContain(message)
      }
    })
  })

  test("a tuple's items each get their type", () => {
    const schema = s.object({ key: s.tuple(s.string, s.number, s.boolean) })
    expect(load(schema, { env: { APP_KEY: '007,1,1' } })).toEqual({ key: ['007', 1, true] })
  })

  test('a rule that depends on a secret shows its keys, and not the secret', () => {
    const keys = s.allOptional({ store: s.string, bucket: s.string })
    const message = '"bucket" is required when "store" is hunter2'
    const schema = s.rule(keys, ({ store }) => store !== 'hunter2', message)
    expect(refusal(schema, { env: { APP_STORE: 'hunter2' } }).message).toContain(
      '"bucket" is required when "store" is [hidden]',
    )
  })

  const flags = s.allOptional({ drop: s.boolean, password: s.string, keys: s.record(s.string) })

  test.each(['flase', 'fals', 'False,', '"false"', 'f', 'of', 'nope', 'ture', '', '='])(
    'refuses a switch that is followed by %j',
    (word) => {
      const { problems } = refusal(flags, { cliArgs: ['--app-drop', word] })
      expect(problems).toMatchObject([{ key: 'drop', source: '--app-drop' }])
    },
  )

  test('understands n, and leaves other words positional', () => {
    const after = (word) => load(flags, { cliArgs: ['--app-drop', word] }).drop
    expect(['n', 'N', 'disabled', 'false\r'].map(after)).toEqual([false, false, false, false])
    for (const word of ['y', 'serve', 'now', 'file', 'tree', 'one', 'fast', 'off.txt', '-f'])
      expect(after(word), word).toBe(true)
    expect(load(flags, { cliArgs: ['--app-drop\r'] })).toEqual({ drop: true })
  })

  test.each([
    '--app-password:hunter2',
    '--app-password:hunter2==',
    '--app-passwordhunter2',
    '--app-password.hunter2',
    '--app-password"hunter2"',
    '--app-pasword:hunter2',
    '--app-token:hunter2',
    '--app-keys.a:hunter2',
    '--no-app-password:hunter2',
    '—app-password=hunter2',
    '-app-password=hunter2',
  ])('refuses %s and hides the value', (flag) => {
    const error = refusal(flags, { cliArgs: [flag] })
    expect(error.code).toBe('INVALID_CONFIG')
    expect(inspect(error, { depth: null })).not.toMatch(/hunter/i)
  })

  test('says how to join a value, with no prefix too', () => {
    const { problems } = refusal(flags, { cliPrefix: '', cliArgs: ['--password:x1', '--other:y'] })
    expect(problems).toEqual([
      {
        key: 'password',
        source: '--password[hidden]',
        message: 'Unknown flag. Put = or a space between a flag and its value',
      },
    ])
  })
})

describe.each([
  ['Zod 4', z],
  ['Zod 3', z3],
])('%s', (_name, zod) => {
  const read = (key, text) => load(zod.object({ key }), { env: { APP_KEY: text } }).key

  test('a fallback still answers for a bad value', () => {
    expect(read(zod.number().catch(3000), 'many')).toBe(3000)
    expect(read(zod.number().max(9).catch(3), '10')).toBe(3)
  })

  test('coercion is refused only where it would be wrong', () => {
    expect(() => read(zod.coerce.boolean(), 'flase')).toThrow('true or false')
    expect(() => read(zod.coerce.date(), 'yes')).toThrow('key (APP_KEY)')
    expect(() => read(zod.coerce.bigint(), '')).toThrow('Is empty')
    expect(read(zod.coerce.boolean(), '')).toBe(false)
    expect(read(zod.coerce.number(), '0x10')).toBe(16)
    expect(read(zod.coerce.number().default(0), '')).toBe(0)
    expect(read(zod.literal('').or(zod.coerce.number()), '')).toBe('')
  })

  test('an empty value is refused under another name, and in a file', () => {
    const schema = zod.object({ a: zod.coerce.number() }).transform(({ a }) => ({ b: a }))
    expect(() => load(schema, { env: { APP_A: '' } })).toThrow('Is empty')
    expect(() => load(schema, { fileConfig: { a: null } })).toThrow('Is empty')
  })

  test('a preprocess gets text, for the keys inside it too', () => {
    const seconds = (value) => (typeof value === 'string' ? parseInt(value, 10) * 1000 : value)
    expect(read(zod.preprocess(seconds, zod.number()), '5')).toBe(5000)
    const schema = zod.preprocess(
      ({ a }) => ({ a: a === 'true' }),
      zod.object({ a: zod.boolean() }),
    )
    expect(load(schema, { env: { APP_A: 'true' } })).toEqual({ a: true })
  })

  test('reads big integers, numeric enums, lazy schemas and fixed record keys', () => {
    expect(read(zod.bigint(), '9007199254740993')).toBe(9007199254740993n)
    expect(read(zod.nativeEnum({ A: 1, 1: 'A' }).catch(0), '1')).toBe(1)
    const tree = () => zod.object({ n: zod.number(), next: zod.lazy(() => tree()).optional() })
    const env = { APP_N: '1', APP_NEXT__N: '2', APP_NEXT__NEXT__N: '3' }
    expect(load(tree(), { env })).toEqual({ n: 1, next: { n: 2, next: { n: 3 } } })
    const tiers = zod.record(zod.enum(['paid-tier']), zod.number())
    expect(load(tiers, { env: { APP_PAID_TIER: '1' } })).toEqual({ 'paid-tier': 1 })
  })

  test('the help lists the keys of an intersection', () => {
    const schema = zod.object({ a: zod.number().catch(1) }).and(zod.object({ b: zod.string() }))
    expect(buildConfigHelpText({ schema })).toMatch(/env: A, default: 1\n.*\n.*env: B, required/)
  })
})

test('a hand-written parse gets keys as it spells them, and its fault a cause', () => {
  const schema = {
    parse(input) {
      if (typeof input.port !== 'number') throw new Error('port must be a number')
      if (!input.baseURL) throw new Error('baseURL is needed')
      return input
    },
  }
  const env = { APP_BASE_URL: 'u', APP_PORT: '1' }
  expect(load(schema, { env })).toEqual({ baseURL: 'u', port: 1 })
  expect(() => load(schema, { env: { ...env, APP_PORT: '' } })).toThrow('Check APP_PORT: Is empty')
})

test.each([
  ['production\r', 'production'],
  ['production ', 'production'],
  ['"production"\r', 'production'],
  ['\r', 'development'],
])('NODE_ENV=%j means %s', (NODE_ENV, name) => {
  const options = { schema: z.object({ name: z.string() }), defaults: (name) => ({ name }) }
  expect(loadNodeConfig({ ...options, env: { NODE_ENV }, cliArgs: [] })).toEqual({ name })
})

test("a byte-order mark before a variable's name is dropped", () => {
  expect(load(z.object({ a: z.number() }), { env: { '\uFEFFAPP_A': '1' } })).toEqual({ a: 1 })
})
