import { buildConfigHelpText } from '@scopewire/core/config'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { prefixes, schemas } from './schemas.js'

test.each(['Zod', 'Zod 3', 'Valibot', 'ArkType'])(
  '%s: lists flag, variable, type, default and description',
  (name) => {
    const text = buildConfigHelpText({
      schema: schemas[name],
      ...prefixes,
      defaults: (environment) => ({ port: environment === 'test' ? 1 : 2 }),
      environment: 'test',
      env: { APP_PIN: 'hunter2' },
      programName: 'todos',
    })
    expect(text).toMatch(/^Usage: todos \[options\]\n\nOptions:\n/)
    expect(
      text
        .split(/\n(?= {2}--)/)
        .slice(1)
        .sort(),
    ).toEqual([
      '  --[no-]app-debug\n      env: APP_DEBUG, boolean, default: false',
      '  --app-api-base-url <string>\n      Where the API lives\n      env: APP_API_BASE_URL, default: "http://localhost"',
      '  --app-db.host <string>\n      env: APP_DB__HOST, required',
      '  --app-db.pool-size <number>\n      env: APP_DB__POOL_SIZE',
      '  --app-level <debug|info>\n      env: APP_LEVEL, default: "info"',
      '  --app-pin <string>\n      env: APP_PIN',
      '  --app-port <number>\n      env: APP_PORT, default: 1',
      '  --app-retries <list>\n      env: APP_RETRIES',
      '  --app-tags <list>\n      env: APP_TAGS',
      '  --help\n      Show this text',
    ])
  },
)

test('falls back on the defaults', () => {
  const text = buildConfigHelpText({
    schema: { parse: (input) => input },
    defaults: { db: { port: 1 } },
  })
  expect(text).toContain('--db.port <number>\n      env: DB__PORT, default: 1')
})

test("shows records, dates and an object's default", () => {
  const schema = z.object({
    limits: z.record(z.string(), z.number()).optional(),
    since: z.coerce.date(),
    db: z.object({ host: z.string() }).default({ host: 'h' }),
  })
  const text = buildConfigHelpText({ schema })
  expect(text).toContain('--limits.<name> <number>\n      env: LIMITS__<NAME>')
  expect(text).toContain('--since <value>')
  expect(text).toContain('env: DB__HOST, default: "h"')
})
