import { z } from 'zod'

const port = z.int().min(0).max(65_535)

const schema = z.object({
  expressPort: port.default(3000).describe('Where Express listens. 0 picks a free port'),
  koaPort: port.default(3001).describe('Where Koa listens. 0 picks a free port'),
  databaseUrl: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'Must start with postgres://')
    .optional()
    .describe('A PostgreSQL server. Without one, todos are kept in memory, on PGlite'),
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
})

export type Config = z.infer<typeof schema>

export const configOptions = { schema, programName: 'npm start --' }
