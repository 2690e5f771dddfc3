import { inspect } from 'node:util'
import { loadConfig } from '@scopewire/core/config'
import { type } from 'arktype'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf, prefixes, schemas } from './schemas.js'

const quoting = (quote) =>
  z.object({
    key: z.string().superRefine((text, context) => context.addIssue(`Bad: ${quote(text)}`)),
  })

const leaky = {
  'Valibot type': v.object({ key: v.number() }),
  'Valibot rule': v.object({ key: v.pipe(v.string(), v.email()) }),
  'Valibot list': v.object({ key: v.array(v.boolean()) }),
  'Zod 3 enum': { parse: ({ key }) => schemas['Zod 3'].parse({ level: key, db: { host: 'h' } }) },
  'ArkType rule': type({ key: 'string.email' }),
  'ArkType narrow': type({
    key: type('string').narrow((text, context) => context.mustBe(`not ${text}`)),
  }),
  'a message with the value': quoting((text) => text),
  'a message in upper case': quoting((text) => text.toUpperCase()),
  'a message with a part': quoting((text) => `${text.slice(0, 6)}...`),
  'a message with JSON': quoting(JSON.stringify),
  'a message with URL escapes': quoting(encodeURIComponent),
  'a message with hex': quoting((text) => Buffer.from(text).toString('hex')),
  'a transform that throws': z.object({
    key: z.string().transform((text) => JSON.parse(`x${text}`)),
  }),
  'a check of the whole': z
    .object({ key: z.string() })
    .superRefine((all, context) => context.addIssue(inspect(all))),
  'a parse that throws': {
    parse(input) {
      throw new Error(`Bad ${JSON.stringify(input)}`, { cause: input })
    },
  },
}

describe.each(Object.entries(leaky))('%s', (_name, schema) => {
  test.each([
    'hunter2',
    'pg://u:hunter2@host/db',
    'hunter"2\nxyzzy',
    'hunter,xyzzy',
    '48151623',
    '§±§±§±',
  ])('never shows %j', (secret) => {
    const sources = [
      { env: { APP_KEY: secret } },
      { cliArgs: ['--app-key', secret] },
      { fileConfig: { key: secret } },
    ]
    for (const source of sources) {
      // One more fault, so that even a schema that accepts this secret fails.
      const cliArgs = [...(source.cliArgs ?? []), `--app-=${secret}`]
      const error = errorOf(() => loadConfig({ schema, ...prefixes, ...source, cliArgs }))
      expect(error.code).toBe('INVALID_CONFIG')
      expect(inspect(error, { depth: null, showHidden: true })).not.toMatch(
        /hunter|xyzzy|4815|§±|%C2%A7|68756e/i,
      )
    }
  })
})

test.each(['Zod', 'Zod 3', 'Valibot', 'ArkType'])(
  '%s keeps the choices, though they resemble the value',
  (name) => {
    const env = { LEVEL: 'Debug', PIN: 'info', DB__HOST: 'h' }
    const { message } = errorOf(() => loadConfig({ schema: schemas[name], env }))
    expect(message).toMatch(/debug.*info/)
    expect(message).not.toContain('Debug')
  },
)

test('keeps the rest of a message that quotes a value', () => {
  const { problems } = errorOf(() =>
    loadConfig({ schema: quoting((text) => `${text} has expired`), env: { KEY: 'hunter2' } }),
  )
  expect(problems).toEqual([{ key: 'key', source: 'KEY', message: 'Bad: [hidden] has expired' }])
})

test('a key cannot forge a line of the message', () => {
  const { message } = errorOf(() =>
    loadConfig({ schema: z.strictObject({}), fileConfig: { 'a\nb': 1 } }),
  )
  expect(message.split('\n')).toHaveLength(2)
})
