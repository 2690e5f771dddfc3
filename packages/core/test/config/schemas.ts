import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'

const LEVELS = ['debug', 'info'] as const

const zodSchema = (zod) =>
  zod.object({
    apiBaseURL: zod.string().describe('Where the API lives').default('http://localhost'),
    port: zod.number().max(65535).default(3000),
    pin: zod.string().optional(),
    debug: zod.boolean().default(false),
    level: zod.enum(LEVELS).default('info'),
    tags: zod.array(zod.string()).optional(),
    retries: zod.array(zod.number()).optional(),
    db: zod.object({ host: zod.string(), poolSize: zod.number().optional() }),
  })

/** One configuration, as each library spells it. */
export const schemas = {
  Zod: zodSchema(z),
  'Zod 3': zodSchema(z3),
  'Zod Mini': mini.object({
    apiBaseURL: mini._default(mini.string(), 'http://localhost'),
    port: mini._default(mini.number().check(mini.maximum(65535)), 3000),
    pin: mini.optional(mini.string()),
    debug: mini._default(mini.boolean(), false),
    level: mini._default(mini.enum(LEVELS), 'info'),
    tags: mini.optional(mini.array(mini.string())),
    retries: mini.optional(mini.array(mini.number())),
    db: mini.object({ host: mini.string(), poolSize: mini.optional(mini.number()) }),
  }),
  Valibot: v.object({
    apiBaseURL: v.optional(
      v.pipe(v.string(), v.description('Where the API lives')),
      'http://localhost',
    ),
    port: v.optional(v.pipe(v.number(), v.maxValue(65535)), 3000),
    pin: v.optional(v.string()),
    debug: v.optional(v.boolean(), false),
    level: v.optional(v.picklist(LEVELS), 'info'),
    tags: v.optional(v.array(v.string())),
    retries: v.optional(v.array(v.number())),
    db: v.object({ host: v.string(), poolSize: v.optional(v.number()) }),
  }),
  ArkType: type({
    apiBaseURL: type('string').describe('Where the API lives').default('http://localhost'),
    port: 'number <= 65535 = 3000',
    'pin?': 'string',
    debug: 'boolean = false',
    level: "'debug' | 'info' = 'info'",
    'tags?': 'string[]',
    'retries?': 'number[]',
    db: { host: 'string', 'poolSize?': 'number' },
  }),
}

export const prefixes = { envPrefix: 'APP_', cliPrefix: 'app-' }

export function errorOf(action) {
  try {
    action()
  } catch (error) {
    return error
  }
  throw new Error('Expected an error')
}
