// Runs the tests in test/ against throwaway servers. Arguments go to Vitest:
// npm run check:databases -- postgres -t Kysely
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { root, run } from '../command.js'
import { onExit } from '../servers/cleanup.js'
import { startMariaDb } from '../servers/mariadb.js'
import { startPostgres } from '../servers/postgres.js'

const cwd = import.meta.dirname

// Generating needs no engine, so Prisma is kept from fetching one, and from reporting its use.
await run(join(cwd, 'node_modules/.bin/prisma'), ['generate'], {
  cwd,
  env: { PRISMA_SCHEMA_ENGINE_BINARY: '/bin/false', CHECKPOINT_DISABLE: '1' },
})

const env = { ...process.env, POSTGRES: await startPostgres(), MARIADB: await startMariaDb() }
const args = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', ...process.argv.slice(2)]
const vitest = spawn(process.execPath, args, { cwd, env, stdio: 'inherit' })
onExit(() => vitest.kill())
const [code] = await once(vitest, 'close')
process.exit(code ?? 1)
