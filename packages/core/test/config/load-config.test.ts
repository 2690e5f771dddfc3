import { ConfigError, createContainer } from '@scopewire/core'
import { asConfig, loadConfig } from '@scopewire/core/config'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf, prefixes, schemas } from './schemas.js'

describe.each(Object.entries(schemas))('%s', (_name, schema) => {
  const load = (options) =>
    loadConfig({ schema, ...prefixes, defaults: { db: { host: 'h' } }, ...options })
  const problems = (options) => errorOf(() => load(options)).problems

  test('merges deeply: defaults, file, variables, flags', () => {
    const config = load({
      defaults: {
        port: 1,
        pin: 'a',
        tags: ['x', 'y'],
        level: 'debug',
        db: { host: 'a', poolSize: 1 },
      },
      fileConfig: { port: 2, pin: 'b', tags: ['z'], db: { poolSize: 2 } },
      env: { APP_PORT: '3', APP_PIN: 'c' },
      cliArgs: ['--app-port', '4'],
    })
    expect(config).toEqual({
      apiBaseURL: 'http://localhost',
      port: 4,
      pin: 'c',
      tags: ['z'],
      level: 'debug',
      debug: false,
      db: { host: 'a', poolSize: 2 },
    })
  })

  test.each([
    ['APP_API_BASE_URL', 'http://a/?b=c,d', { apiBaseURL: 'http://a/?b=c,d' }],
    ['APP_DB__POOL_SIZE', '5', { db: { host: 'h', poolSize: 5 } }],
    ['APP_PIN', '007', { pin: '007' }],
    ['APP_PIN', 'true', { pin: 'true' }],
    ['APP_PIN', '', { pin: '' }],
    ['APP_PORT', '007', { port: 7 }],
    ['APP_PORT', ' -1.5e2\r', { port: -150 }],
    ['APP_DEBUG', 'TRUE', { debug: true }],
    ['APP_DEBUG', '1', { debug: true }],
    ['APP_DEBUG', 'False', { debug: false }],
    ['APP_TAGS', 'a, 007,true', { tags: ['a', '007', 'true'] }],
    ['APP_TAGS', 'a', { tags: ['a'] }],
    ['APP_TAGS', '', { tags: [] }],
    ['APP_TAGS', '["a,b", "c"]', { tags: ['a,b', 'c'] }],
    ['APP_TAGS', '[::1]:80,[::2]:80', { tags: ['[::1]:80', '[::2]:80'] }],
    ['APP_RETRIES', '1,20', { retries: [1, 20] }],
  ])('%s=%j', (name, text, expected) => {
    expect(load({ env: { [name]: text } })).toMatchObject(expected)
  })

  test.each([
    ['APP_PORT', ''],
    ['APP_PORT', '1,000'],
    ['APP_PORT', '0x10'],
    ['APP_DB__POOL_SIZE', '9007199254740993'],
    ['APP_DEBUG', 'maybe'],
    ['APP_TAGS', '["a", "b"'],
    ['APP_TAGS__0', 'a'],
    ['APP_RETRIES', '1,two'],
  ])('refuses %s=%j', (source, text) => {
    expect(problems({ env: { [source]: text } })).toMatchObject([{ source }])
  })

  test.each([
    ['--app-api-base-url=a=b', { apiBaseURL: 'a=b' }],
    ['--app-db.host x --app-db.pool-size=2', { db: { host: 'x', poolSize: 2 } }],
    ['--app-port -1', { port: -1 }],
    ['--app-port 1 --app-port 2', { port: 2 }],
    ['--app-debug', { debug: true }],
    ['--app-debug serve --other x', { debug: true }],
    ['--app-debug false', { debug: false }],
    ['--app-debug --no-app-debug', { debug: false }],
    ['--app-debug --app-no-debug', { debug: false }],
    ['--app-tags a --app-tags b,c', { tags: ['a', 'b', 'c'] }],
    ['--app-retries 1 --app-retries=2', { retries: [1, 2] }],
    ['--app-port 1 -- --app-port 2 --app-what', { port: 1 }],
  ])('%s', (line, expected) => {
    expect(load({ cliArgs: line.split(' ') })).toMatchObject(expected)
  })

  test.each([
    ['--app-prot=80', '--app-prot', 'Unknown flag. Did you mean --app-port?'],
    ['--app-db-host x', '--app-db-host', 'Unknown flag. Did you mean --app-db.host?'],
    ['--no-app-debgu', '--no-app-debgu', 'Unknown flag. Did you mean --no-app-debug?'],
    ['--app-xylophone', '--app-xylophone', 'Unknown flag'],
    ['--app-port --app-debug', '--app-port', 'Needs a value'],
    ['--no-app-port', '--no-app-port', 'Only a boolean can be turned off'],
    ['--no-app-debug=true', '--no-app-debug', 'Takes no value'],
  ])('refuses %s', (line, source, message) => {
    expect(problems({ cliArgs: line.split(' ') })).toMatchObject([{ source, message }])
  })

  test('reads text in a file as a number or boolean where the schema wants one', () => {
    const fileConfig = { port: '80', pin: '007', debug: 'yes', db: { poolSize: '1' } }
    expect(load({ fileConfig, env: { APP_DB__POOL_SIZE: '2' } })).toMatchObject({
      port: 80,
      pin: '007',
      debug: true,
      db: { poolSize: 2 },
    })
  })

  test('leaves unknown variables alone', () => {
    expect(load({ env: { APP_SERVICE_HOST: 'x', PORT: '1' } })).toEqual(load({}))
  })

  test('lists every bad key with its source', () => {
    const error = errorOf(() =>
      load({
        defaults: { pin: 1 },
        fileConfig: { tags: ['a', 2] },
        env: { APP_PORT: 'x' },
        cliArgs: ['--app-level=loud'],
      }),
    )
    expect(error).toBeInstanceOf(ConfigError)
    expect(error.code).toBe('INVALID_CONFIG')
    expect(Object.fromEntries(error.problems.map(({ key, source }) => [key, source]))).toEqual({
      pin: 'defaults',
      'tags.1': 'fileConfig',
      port: 'APP_PORT',
      level: '--app-level',
      'db.host': undefined,
    })
    expect(error.message).toContain('port (APP_PORT): ')
    expect(error.message).toContain('db.host: Not set. Use APP_DB__HOST or --app-db.host')
  })

  test('works without prefixes, and without their separators', () => {
    const env = { PORT: '1', HOME: '/', APP_PORT: '2' }
    const bare = { env, envPrefix: undefined, cliPrefix: undefined }
    expect(load({ ...bare, cliArgs: ['--debug', '--watch'] })).toEqual({
      ...load({}),
      port: 1,
      debug: true,
    })
    expect(problems({ ...bare, cliArgs: ['--prot=1'] })).toMatchObject([{ source: '--prot' }])
    expect(
      load({ env, envPrefix: 'APP', cliPrefix: '--app', cliArgs: ['--app-debug'] }),
    ).toMatchObject({ port: 2, debug: true })
  })
})

test('gives a defaults function the environment', () => {
  const options = { schema: z.object({ name: z.string() }), defaults: (name) => ({ name }) }
  expect(loadConfig(options)).toEqual({ name: 'development' })
  expect(loadConfig({ ...options, environment: 'test' })).toEqual({ name: 'test' })
})

test('changes and shares nothing it was given', () => {
  const defaults = { db: { hosts: ['a'] } }
  const config = loadConfig({
    schema: { parse: (input) => input },
    defaults,
    env: { DB__USER: 'u' },
  })
  config.db.hosts.push('b')
  expect(config.db.user).toBe('u')
  expect(defaults).toEqual({ db: { hosts: ['a'] } })
})

test('refuses two variables for one key', () => {
  const env = { APP_DB: 'x', APP_DB__HOST: 'y' }
  expect(() => loadConfig({ schema: schemas.Zod, ...prefixes, env })).toThrow('APP_DB sets it too')
})

test.each([
  ['parse', { parse: (input) => input }],
  ['a record', z.record(z.string(), z.any())],
])('__proto__ in any source pollutes nothing, with %s', (_name, schema) => {
  const hostile = () =>
    JSON.parse(
      '{"__proto__":{"bad":1},"a":[{"__proto__":{"bad":1}}],"constructor":{"prototype":{"bad":1}}}',
    )
  const config = loadConfig({
    schema,
    ...prefixes,
    defaults: hostile(),
    fileConfig: hostile(),
    env: { APP___PROTO____BAD: '1', APP___proto____bad: '1', APP_TO_STRING__BAD: '1' },
    cliArgs: ['--app-constructor.prototype.bad=1'],
  })
  expect(() => loadConfig({ schema, ...prefixes, cliArgs: ['--app-__proto__.bad=1'] })).toThrow(
    'Unknown flag',
  )
  for (const object of [{}, config, config.a[0], Object.prototype.toString])
    expect(object.bad).toBeUndefined()
  expect(JSON.stringify(config)).not.toContain('__proto__')
})

test('refuses defaults that contain themselves', () => {
  const defaults = { self: {} }
  defaults.self = defaults
  expect(() => loadConfig({ schema: schemas.Zod, defaults })).toThrow('contains itself')
})

test.each([
  [undefined, 'needs a schema'],
  [schemas.Zod, 'needs a schema'],
  [{ schema: {} }, '"schema" must be a Standard Schema'],
  [{ schema: schemas.Zod, envPrefx: 'A' }, 'Did you mean "envPrefix"?'],
  [{ schema: schemas.Zod, cliArgs: '--a' }, '"cliArgs" must be an array'],
  [{ schema: schemas.Zod, fileConfig: 'app.json' }, '"fileConfig" must be a plain object'],
  [{ schema: schemas.Zod, defaults: () => undefined }, 'must return a plain object'],
  [{ schema: z.object({}).refine(async () => true) }, 'async checks'],
  [{ schema: { parse: () => Promise.reject(new Error('no')) } }, 'async checks'],
])('refuses bad arguments: %#', (options, message) => {
  expect(errorOf(() => loadConfig(options))).toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(message),
  })
})

describe('asConfig', () => {
  const schema = z.object({ port: z.number() })

  test('is a singleton', () => {
    const container = createContainer().register({
      config: asConfig({ schema, env: { PORT: '1' } }),
    })
    expect(container.createScope().resolve('config')).toBe(container.resolve('config'))
    expect(container.resolve('config')).toEqual({ port: 1 })
    expect(container.validate().unchecked).toEqual([])
  })

  test('fails at start for bad values, and at once for bad options', async () => {
    const container = createContainer().register({ config: asConfig({ schema }) })
    await expect(container.start()).rejects.toBeInstanceOf(ConfigError)
    expect(() => asConfig({})).toThrow('asConfig needs a schema')
  })
})
