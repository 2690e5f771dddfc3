// Random settings under a random schema, written as people write them. SEED and RUNS explore further.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadNodeConfig } from '@scopewire/core/node'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { stringify } from 'yaml'
import { folderWith } from '../node/folder.js'
import { libraries } from './libraries.js'
import { prefixes } from './schemas.js'

const seed = Number(process.env.SEED ?? 16)
const numRuns = Number(process.env.RUNS ?? 60)

// A field is a schema, the value that is meant, and how that is typed. A slip may be refused.
const field = (build, value, text, isSlip = false) => ({ build, value, text, isSlip })
const kinds = (...names) => fc.constantFrom(...names).map((name) => (s) => s[name])

const TRICKY = ['007', 'true', 'off', '1e3', '', ' a ', 'a,b', '[1]', '"a"', 'null', '-x', 'é=😀']
const WORDS = {
  true: ['true', 'TRUE', 'yes', 'y', 'on', '1'],
  false: ['False', 'no', 'n', 'off', '0'],
}
const NO_VALUE = Symbol('no value is right')

const text = fc
  .oneof(fc.string(), fc.constantFrom(...TRICKY))
  .map((value) => field((s) => s.string, value, value))
const number = fc
  .tuple(
    kinds('number', 'coercedNumber'),
    fc.oneof(
      fc.maxSafeInteger(),
      fc.integer({ min: 0, max: 2 }),
      fc.double({ min: 1e-9, max: 1e9, noNaN: true }),
    ),
  )
  .map(([build, value]) => field(build, value, String(value)))
const boolean = fc
  .tuple(kinds('boolean', 'coercedBoolean'), fc.boolean(), fc.nat(4))
  .map(([build, value, index]) => field(build, value, WORDS[value][index]))
const unkeepable = fc
  .tuple(kinds('number', 'coercedNumber'), fc.constantFrom('', '9007199254740993', '1e-999', '1,5'))
  .map(([build, typed]) => field(build, NO_VALUE, typed, true))
const quoted = fc
  .tuple(kinds('number', 'coercedNumber'), fc.nat())
  .map(([build, value]) => field(build, value, `"${value}"`, true))
const withFallback = fc
  .oneof(number, boolean)
  .map((inner) => ({ ...inner, build: (s) => s.fallback(inner.build(s), -1) }))

const word = fc.stringMatching(/^[a-z0-9]{1,5}$/).map((item) => field((s) => s.string, item, item))
const list = fc
  .tuple(
    fc.oneof(
      ...[word, number, boolean].map((item) => fc.array(item, { minLength: 1, maxLength: 3 })),
    ),
    fc.constantFrom('commas', 'spaced', 'json', 'quoted'),
  )
  .map(([items, style]) => {
    const value = items.map((item) => item.value)
    const texts = items.map((item) => item.text)
    const styles = {
      commas: texts.join(),
      spaced: texts.join(', '),
      json: JSON.stringify(value),
      quoted: `"${texts}"`,
    }
    const build = (s) => s.list(items[0].build(s))
    return { ...field(build, value, styles[style], style === 'quoted'), inFile: texts }
  })

const placed = fc.record({
  field: fc.oneof(
    ...[text, number, boolean, withFallback, list].map((arbitrary) => ({ arbitrary, weight: 4 })),
    ...[unkeepable, quoted].map((arbitrary) => ({ arbitrary, weight: 1 })),
  ),
  section: fc.constantFrom('none', 'object', 'record', 'intersection', 'list'),
  source: fc.constantFrom('variable', 'CRLF variable', 'flag', 'flag=', 'file', 'text in file'),
})

const KEYS = [
  ['port', 'PORT', 'port'],
  ['baseURL', 'BASE_URL', 'base-url'],
  ['max_age', 'MAX_AGE', 'max-age'],
  ['s3Bucket', 'S3_BUCKET', 's3-bucket'],
]

const SECTIONS = {
  none: (_s, schema) => schema,
  object: (s, inner) => s.object({ inner }),
  record: (s, inner) => s.record(inner),
  intersection: (s, inner) => s.and(s.object({ inner }), s.allOptional({ other: s.string })),
  list: (s, inner) => s.list(s.object({ inner })),
}

function write(s, settings) {
  const [keys, meant, file, env, cliArgs] = [{}, {}, {}, {}, []]
  for (const [index, { field, section, source }] of settings.entries()) {
    const [key, variable, flag] = KEYS[index]
    const nest = (inner) => ({ none: inner, list: [{ inner }] })[section] ?? { inner }
    const name = `APP_${variable}${section === 'none' ? '' : '__INNER'}`
    const option = `--app-${flag}${section === 'none' ? '' : '.inner'}`
    keys[key] = SECTIONS[section](s, field.build(s))
    meant[key] = nest(field.value)
    if (source === 'file' && !field.isSlip) file[key] = nest(field.value)
    else if (source.endsWith('file') || section === 'list')
      file[key] = nest(field.inFile ?? field.text)
    else if (source.endsWith('variable'))
      env[name] = field.text + (source === 'variable' ? '' : '\r')
    else if (source === 'flag' && !/^[-=]/.test(field.text)) cliArgs.push(option, field.text)
    else cliArgs.push(`${option}=${field.text}`)
  }
  return { schema: s.object(keys), meant, file, env, cliArgs }
}

test.each(Object.entries(libraries))(
  '%s: settings come back the same, and only a slip is refused',
  (_name, s) => {
    const folder = folderWith({})
    const comesBack = (settings, format) => {
      const { schema, meant, file, env, cliArgs } = write(s, settings)
      const path = join(folder, `settings.${format}`)
      writeFileSync(path, format === 'json' ? JSON.stringify(file) : stringify(file))
      let loaded: unknown
      try {
        loaded = loadNodeConfig({ schema, ...prefixes, file: path, env, cliArgs })
      } catch (error) {
        if (error.code === 'INVALID_CONFIG' && settings.some(({ field }) => field.isSlip)) return
        throw error
      }
      expect(loaded).toEqual(meant)
    }
    const settings = fc.array(placed, { minLength: 1, maxLength: KEYS.length })
    fc.assert(fc.property(settings, fc.constantFrom('json', 'yaml'), comesBack), { seed, numRuns })
  },
  Math.max(30_000, numRuns * 100),
)
