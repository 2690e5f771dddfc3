import { join } from 'node:path'
import { inspect } from 'node:util'
import { loadNodeConfig } from '@scopewire/core/node'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { stringify } from 'yaml'
import { errorOf } from '../config/schemas.js'
import { folderWith } from './folder.js'

const readFile = (file) =>
  loadNodeConfig({ schema: { parse: (input) => input }, file, env: {}, cliArgs: [] })
const read = (name, content) => readFile(join(folderWith({ [name]: content }), name))

const utf16 = (text) => Buffer.from(text, 'utf16le')
const expected = { name: 'Zoë 😀', db: { port: 5432, hosts: ['a', 'b'] }, note: 'x\ny\n' }

describe.each([
  ['app.json', `${JSON.stringify(expected, null, 2)}\n`],
  ['APP.YML', 'name: Zoë 😀\ndb:\n  port: 5432\n  hosts:\n    - a\n    - b\nnote: |\n  x\n  y\n'],
])('%s', (name, clean) => {
  test.each([
    ['as it is', clean],
    ['with a byte-order mark', `\uFEFF${clean}`],
    ['as UTF-16 LE', utf16(`\uFEFF${clean}`)],
    ['as UTF-16 BE', utf16(`\uFEFF${clean}`).swap16()],
    ['as UTF-16 LE with no mark', utf16(clean)],
    ['as UTF-16 BE with no mark', utf16(clean).swap16()],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with CR', clean.replaceAll('\n', '\r')],
    ['with blank lines', `\n \n${clean.replace('\n', '\n\n')}\n\n`],
  ])('reads the same %s', (_how, content) => {
    expect(read(name, content)).toEqual(expected)
  })
})

test('JSON may have comments and trailing commas', () => {
  expect(read('a.json', '// a\n{ /* b */ "url": "http://c/*", "list": [1,], }')).toEqual({
    url: 'http://c/*',
    list: [1],
  })
})

test('a long run of comments is not taken for nesting', () => {
  expect(read('a.json', `${'// a\n'.repeat(50_000)}/*\n// */ { "a": 1 }`)).toEqual({ a: 1 })
})

test('YAML may have anchors, merges and document marks, or only comments', () => {
  const text = '---\nbase: &base { a: 1, b: 2 }\nnext:\n  b: 3\n  <<: *base\nland: no\n---\n'
  expect(read('a.yaml', text)).toEqual({ base: { a: 1, b: 2 }, next: { a: 1, b: 3 }, land: 'no' })
  expect(read('a.yaml', '# none yet\n')).toEqual({})
})

test('__proto__ in a file pollutes nothing', () => {
  const configs = [
    read('a.json', '{"__proto__": {"bad": 1}}'),
    read('a.yaml', '<<: { __proto__: { bad: 1 } }'),
  ]
  for (const object of [...configs, {}]) expect(object.bad).toBeUndefined()
})

test.each([
  ['a.json', Buffer.from('{\n"a": "hunter2é"}', 'latin1'), 'legacy code page'],
  ['a.yaml', Buffer.from('a: 1\rb: hunter2é', 'latin1'), 'legacy code page'],
  ['a.yaml', utf16('\uFEFFa: 1\nb: hunter2').subarray(0, -1), 'Broken UTF-16'],
  ['a.yaml', 'a: 1\nb: hunter2\0', 'control character'],
  ['a.json', '{"a": "hunter2",\n"a": 2}', 'Duplicate key, first on line 1'],
  ['a.yaml', '1: hunter2\n"1": 2', 'Duplicate key, first on line 1'],
  ['a.json', '{\n"a": hunter2}', 'double quotes'],
  ['a.json', '{\n"a": “hunter2”}', 'straight double quotes'],
  ['a.json', '{\n"a": "C:\\hunter2"}', 'backslash'],
  ['a.json', '{"a": 1\n"b": "hunter2"}', 'comma'],
  ['a.json', '{\n"a": "hunter2\n"}', 'closing quote'],
  ['a.json', '{\n"a": "hunter2",\n', 'ends too soon'],
  ['a.json', '{\n"a":', 'ends too soon'],
  ['a.json', '{\n"a": 9007199254740993}', 'Too large'],
  ['a.yaml', 'a: 1\nb: 1e999', 'Too large'],
  ['a.yaml', 'a: 1\nb: 0755', 'leading zero'],
  ['a.yaml', 'a:\n\tb: hunter2', 'not tabs'],
  ['a.yaml', 'a:\n\u00a0\u00a0b: hunter2', 'no-break space'],
  ['a.yaml', 'a: 1\nb:\u00a0hunter2\nc: 1', 'no-break space'],
  ['a.yaml', '\n```yaml\na: hunter2\n```', 'Markdown fence'],
  ['a.json', '\n```json\n{"a": "hunter2"}\n```', 'Markdown fence'],
  ['a.yaml', 'a: 1\nb: “hunter2”', 'curly quotes'],
  ['a.yaml', 'a: 1\nb: *hunter2', 'starts with *'],
  ['a.yaml', 'a: 1\nb: !hunter2', 'starts with !'],
  ['a.yaml', 'a: 1\nb: &hunter2', 'starts with &'],
  ['a.yaml', 'a: 1\nb: |hunter2', 'Not valid YAML'],
  ['a.yaml', 'a: 1\nb: "\\hunter2"', 'backslash'],
  ['a.yaml', 'a: 1\nb: {{ hunter2 }}', 'A key must be text'],
  ['a.yaml', 'a: 1\nb: {c:hunter2}', 'needs a colon'],
  ['a.yaml', 'a: 1\nb: &b [*b]', 'no finished anchor'],
  ['a.yaml', 'a: 1\n---\nb: hunter2', 'second document'],
])('names file, line and cause, and no value: %s %#', (name, content, cause) => {
  const error = errorOf(() => read(name, content))
  expect(error.code).toBe('INVALID_FILE')
  expect(error.message).toContain(`${name}:2`)
  expect(error.message).toContain(cause)
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain('hunter')
})

test.each([
  ['a.json', '', 'empty'],
  ['a.json', '[1]', 'Must hold keys'],
  ['a.yaml', 'PORT=1', 'Must hold keys'],
  ['a.toml', 'a = 1', 'must end in .json'],
  ['a.json', Buffer.from('fffe00007b0000007d000000', 'hex'), 'UTF-32'],
])('refuses %s holding %j', (name, content, cause) => {
  expect(() => read(name, content)).toThrow(cause)
})

test('names a file that is missing or a folder', () => {
  const folder = folderWith({ 'b.json/c': '' })
  expect(() => readFile(join(folder, 'a.json'))).toThrow('a.json: There is no such file')
  expect(() => readFile(join(folder, 'b.json'))).toThrow('b.json: This is a folder')
})

describe('limits', () => {
  test('5 MB', () => {
    expect(read('a.json', '{}'.padEnd(5 * 1024 * 1024))).toEqual({})
    expect(() => read('a.json', '{}'.padEnd(5 * 1024 * 1024 + 1))).toThrow('5 MB')
  })

  const brackets = (depth) => `{"a":${'['.repeat(depth - 1)}1${']'.repeat(depth - 1)}}`
  const indents = (depth) =>
    `${Array.from({ length: depth }, (_, level) => `${' '.repeat(level)}a:`).join('\n')} 1`

  test.each([
    ['a.json', brackets],
    ['a.yaml', brackets],
    ['a.yaml', indents],
  ])('100 levels: %s %#', (name, nest) => {
    expect(read(name, nest(100))).toHaveProperty('a')
    for (const depth of [101, nest === brackets ? 2_000_000 : 2000]) {
      expect(errorOf(() => read(name, nest(depth)))).toMatchObject({
        code: 'INVALID_FILE',
        message: expect.stringContaining('deeper than 100'),
      })
    }
  })

  test('aliases', () => {
    const chain = (count, item) =>
      [
        'a0: &a0 [1]',
        ...Array.from({ length: count }, (_, n) => `a${n + 1}: &a${n + 1} [${item(`*a${n}`)}]`),
      ].join('\n')
    expect(() =>
      read(
        'a.yaml',
        chain(30, (alias) => Array(9).fill(alias)),
      ),
    ).toThrow('100,000 values')
    expect(() =>
      read(
        'a.yaml',
        chain(120, (alias) => alias),
      ),
    ).toThrow('deeper than 100')
    expect(read('a.yaml', `a: &a 1\nb: [${Array(1000).fill('*a')}]`).b).toHaveLength(1000)
  })
})

test('any data comes back from JSON and YAML as it was written', () => {
  const key = fc.string().filter((text) => text !== '__proto__' && text !== '<<')
  const { tree } = fc.letrec((tie) => ({
    tree: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.string(),
      fc.integer(),
      fc.boolean(),
      fc.constant(null),
      fc.array(tie('value'), { maxLength: 3 }),
      tie('tree'),
    ),
  }))
  const comesBack = (data) => {
    expect(read('a.json', JSON.stringify(data))).toEqual(data)
    expect(read('a.yaml', stringify(data))).toEqual(data)
  }
  fc.assert(fc.property(tree, comesBack), { seed: 5, numRuns: 100 })
})
