import { join } from 'node:path'
import { loadConfig } from '@scopewire/core/config'
import { loadNodeConfig } from '@scopewire/core/node'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { asParse, libraries } from '../config/libraries.js'
import { errorOf } from '../config/schemas.js'
import { folderWith, runNode } from './folder.js'

const anything = { parse: (input) => input }
const read = (name, content) => {
  const file = join(folderWith({ [name]: content }), name)
  return loadNodeConfig({ schema: anything, file, env: {}, cliArgs: [] })
}
const entries = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, value]))

test('a long run of block comments loads, and keeps the line of a later fault', () => {
  const comments = '/* a */\n'.repeat(20_000)
  expect(read('a.json', `${comments}{ "a": "/* b */" }`)).toEqual({ a: '/* b */' })
  expect(() => read('a.json', `${comments}{ "a": b }`)).toThrow('a.json:20001')
  expect(() => read('a.json', '{}\n/*/')).toThrow('a.json:2: Not valid JSON: a comment lacks')
})

test('200,000 values load, and one more is refused', () => {
  const list = (values) => `{"a":[${Array(values - 1).fill(1)}]}`
  expect(read('a.json', list(200_000)).a).toHaveLength(199_999)
  for (const name of ['a.json', 'a.yaml']) {
    expect(errorOf(() => read(name, list(200_001)))).toMatchObject({
      code: 'INVALID_FILE',
      message: expect.stringContaining('limit of 200,000 values'),
    })
  }
})

test('so are as many from code or from a variable', () => {
  const items = Array(200_001).fill(1)
  for (const source of [{ fileConfig: { a: items } }, { env: { A: items.join() } }])
    expect(() => loadConfig({ schema: anything, ...source })).toThrow('limit of 200,000 values')
})

test('a list of 4 MB is refused within a small heap', () => {
  const folder = folderWith({
    'a.json': `{"a":[${'1,'.repeat(2_000_000)}1]}`,
    'a.yaml': `a: [${'1,'.repeat(2_000_000)}1]`,
  })
  const program = `for (const file of process.argv.slice(1)) try {
    require('@scopewire/core/node').loadNodeConfig({ schema: { parse: (all) => all }, file })
  } catch (error) { console.log(error.problems[0].message) }`
  const files = ['a.json', 'a.yaml'].map((name) => join(folder, name))
  expect(runNode(['--max-old-space-size=128', '-e', program, ...files])).toBe(
    'Has more than the limit of 200,000 values\n'.repeat(2),
  )
})

test.each([
  ['500,000 lines', `a: 1${'\n'.repeat(500_001)}`],
  ['1,500,000 words', `a: 1${' # a\n'.repeat(499_999)} # b`],
  ['5 MB of text', `a: &a ${'x'.repeat(100_000)}\nb: [${Array(60).fill('*a')}]`],
])('YAML has a limit of %s', (limit, text) => {
  expect(() => read('a.yaml', text)).toThrow(`limit of ${limit}`)
})

describe.each(Object.entries(libraries))('%s runs a fixed number of times', (_name, s) => {
  function runsFor(schema, fileConfig) {
    let runs = 0
    const counting = {
      parse(input) {
        runs++
        return asParse(schema).parse(input)
      },
    }
    try {
      return { config: loadConfig({ schema: counting, fileConfig }), runs }
    } catch (error) {
      return { error, runs }
    }
  }

  test.each(['boolean', 'coercedBoolean'])('for many a %s in text', (kind) => {
    const { config, runs } = runsFor(s.record(s[kind]), entries(500, 'off'))
    expect(config).toEqual(entries(500, false))
    expect(runs).toBeLessThan(6)
  })

  test('for many entries that lack a key, which make a short message', () => {
    const { error, runs } = runsFor(s.record(s.object({ a: s.string })), entries(500, {}))
    expect(error.problems).toHaveLength(500)
    expect(error.message).toMatch(/f49\.a: Not set.*\n {2}and 450 more/)
    expect(runs).toBeLessThan(6)
  })
})

test('a schema that names one fault at a time meets a limit on trials', () => {
  const schema = {
    parse(input) {
      const key = Object.keys(input).find((name) => input[name] === 'on')
      return z.object(key ? { [key]: z.boolean() } : {}).parse(input)
    },
  }
  const fileConfig = { ...entries(100, 'on'), padding: Array(50_000).fill(1) }
  expect(() => loadConfig({ schema, fileConfig })).toThrow('limit on trials')
})
