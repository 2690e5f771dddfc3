import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { asAsync, asValue, ConfigError, createContainer } from '@scopewire/core'
import { loadManifest } from '@scopewire/core/node'
import { describe, expect, test } from 'vitest'
import { folderWith, rejectionOf } from './folder.js'

const services = {
  'src/echo.js': 'export default ({ db, text }) => ({ db, text })',
  'src/db.js': 'export default class { static LIFE_TIME = "SINGLETON"; kind = "db" }',
  'src/value.js': 'export default { kind: "value" }',
  'src/resolver.js': 'export default { resolve: () => 1 }',
  'src/broken.js': 'throw new Error("boom")',
}

const fileWith = (content, name = 'services.yaml') =>
  join(folderWith({ ...services, [name]: content }), name)

// Files like these exist in users' projects. Add to these tests, but never change them.
describe('format version 1', () => {
  const yaml = `
db: { path: ../src/db.js }
replica: { path: ..\\src\\db.js, lifetime: Transient }
text: { path: ../src/value.js }
byName: { path: ../src/echo.js, params: null }
renamed:
  path: ../src/echo.js
  lifetime: scoped
  params: { db: '@replica', text: '@@home' }
literal:
  path: ../src/echo.js
  params: { text: [1, '@db', { a: null }] }
`
  const json = `{
  "version": 1,
  "db": { "path": "../src/db.js" },
  "replica": { "path": "..\\\\src\\\\db.js", "lifetime": "TRANSIENT" },
  "text": { "path": "../src/value.js", "lifetime": "singleton" },
  "byName": { "path": "../src/echo.js", "params": {} },
  "renamed": { "path": "../src/echo.js", "lifetime": "SCOPED", "params": { "db": "@replica", "text": "@@home" } },
  "literal": { "path": "../src/echo.js", "params": { "text": [1, "@db", { "a": null }] } }
}`

  test.each([
    ['etc/services.yaml', yaml],
    ['etc/services.json', json],
  ])('%s', async (name, content) => {
    const container = await loadManifest(createContainer(), pathToFileURL(fileWith(content, name)))
    const { db, replica, byName, renamed, literal } = container.createScope().cradle
    expect(Object.keys(container.registrations)).toEqual([
      'db',
      'replica',
      'text',
      'byName',
      'renamed',
      'literal',
    ])
    expect(byName.db).toBe(db)
    expect(byName.text).toEqual({ kind: 'value' })
    expect(renamed).toEqual({ db: { kind: 'db' }, text: '@home' })
    expect(renamed.db).not.toBe(db)
    expect(renamed.db).not.toBe(replica)
    expect(literal.text).toEqual([1, '@db', { a: null }])
    expect(container.getRegistration('renamed').lifetime).toBe('SCOPED')
    expect(container.validate().unchecked).toEqual([])
  })

  test.each(['version', 'services', '__proto__', 'constructor', '007'])(
    'a service may be named %s',
    async (name) => {
      const container = await loadManifest(
        createContainer(),
        fileWith(`${name}: { path: src/db.js }`),
      )
      expect(container.resolve(name).kind).toBe('db')
    },
  )
})

test('validation and async building follow params', async () => {
  const file = fileWith('echo: { path: src/echo.js, params: { db: "@pool", text: a } }')
  const container = await loadManifest(createContainer(), file)
  expect(() => container.validate()).toThrow('echo -> pool')
  container.register({ pool: asAsync(async () => 'ready'), text: asValue('b') })
  expect(await container.resolveAsync('echo')).toEqual({ db: 'ready', text: 'a' })
})

test.each([
  ['version: 2', 'version', 'reads format version 1 only'],
  ['a: src/db.js', 'a', 'Must be a mapping'],
  ['a: {}', 'a.path', "Must be a file's path"],
  ['a: { path: src/db }', 'a.path', 'There is no file'],
  ['a: { path: "src\\resolver.js" }', 'a.path', 'read as an escape'],
  ['a: { path: src/db.js, lifetme: scoped }', 'a.lifetme', 'Did you mean "lifetime"?'],
  ['a: { path: src/db.js, lifetime: request }', 'a.lifetime', 'singleton, scoped or transient'],
  ['a: { path: src/db.js, params: [1] }', 'a.params', 'Must map'],
  ['a: { path: src/db.js, params: { b: "@" } }', 'a.params.b', 'Write @@'],
  ['a: { path: src/db.js, params: { b: @db } }', '', 'starts with @'],
  ['a: { path: src/value.js, params: { b: 1 } }', 'a.params', 'exports a value'],
  ['a: { path: src/value.js, lifetime: scoped }', 'a.lifetime', 'exports a value'],
  ['a: { path: src/resolver.js, lifetime: scoped }', 'a.lifetime', 'exports a resolver'],
  ['ok: { path: src/db.js }', 'ok', 'Duplicate key'],
])('refuses %s, and registers nothing', async (line, key, reason) => {
  const file = fileWith(`ok: { path: src/db.js }\n${line}\n`)
  const container = createContainer()
  const error = await rejectionOf(loadManifest(container, file))
  expect(error).toBeInstanceOf(ConfigError)
  expect(error.code).toBe('INVALID_FILE')
  expect(error.problems).toEqual([
    { key, source: `${file}:2`, message: expect.stringContaining(reason) },
  ])
  expect(Object.keys(container.registrations)).toEqual([])
})

test('lists every fault at once, each with its line', async () => {
  const file = fileWith('a:\n  path: 1\n  lifetime: x\nb: 1\n')
  const { problems } = await rejectionOf(loadManifest(createContainer(), file))
  expect(problems.map(({ source }) => source)).toEqual([`${file}:2`, `${file}:3`, `${file}:4`])
})

test('names a file that fails to load, and registers nothing', async () => {
  const container = createContainer()
  const error = await rejectionOf(
    loadManifest(container, fileWith('a: { path: src/db.js }\nb: { path: src/broken.js }')),
  )
  expect(error).toMatchObject({ code: 'LOAD_FAILED', cause: { message: 'boom' } })
  expect(error.message).toContain('broken.js')
  expect(Object.keys(container.registrations)).toEqual([])
})

test('refuses an empty file and bad arguments', async () => {
  await expect(loadManifest(createContainer(), fileWith('# nothing'))).rejects.toThrow('empty')
  await expect(loadManifest(createContainer())).rejects.toThrow('takes the path')
  await expect(loadManifest('services.yaml')).rejects.toThrow('takes a container first')
})
