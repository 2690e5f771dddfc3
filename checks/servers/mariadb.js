// A throwaway MariaDB server, from Debian's `mariadb-server` package.
import { execFileSync, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { onExit } from './cleanup.js'
import { freePort, serverFolder } from './place.js'

const SERVER = '/usr/sbin/mariadbd'

/** Resolves to the server's URL, without a database name. */
export async function startMariaDb() {
  if (!existsSync(SERVER)) throw new Error(`No ${SERVER}. Run: apt-get install mariadb-server`)
  const { folder, owner } = serverFolder('mysql')
  const options = { ...owner, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } }
  const shared = ['--no-defaults', `--datadir=${folder}/data`, '--innodb-log-file-size=8M']
  execFileSync('mariadb-install-db', [...shared, '--skip-test-db'], { ...options, stdio: 'pipe' })

  const password = randomUUID()
  const grant = `GRANT ALL ON *.* TO scopewire@'127.0.0.1' IDENTIFIED BY '${password}';\n`
  writeFileSync(join(folder, 'init.sql'), grant, { mode: 0o644 })
  const port = await freePort()
  const settings = [
    '--bind-address=127.0.0.1',
    `--port=${port}`,
    `--socket=${folder}/socket`,
    `--init-file=${folder}/init.sql`,
    '--skip-name-resolve',
    '--innodb-flush-log-at-trx-commit=0',
    // The harsher setting: a lock that isn't granted in time ends the whole transaction.
    '--innodb-rollback-on-timeout',
  ]
  const stdio = ['ignore', 'ignore', 'pipe']
  const server = spawn(SERVER, [...shared, ...settings], { ...options, stdio })
  onExit(() => server.kill('SIGKILL'))
  await ready(server)
  server.stderr.unref()
  server.unref()
  return `mysql://scopewire:${password}@127.0.0.1:${port}`
}

function ready(server) {
  return new Promise((resolve, reject) => {
    let log = ''
    server.stderr.on('data', (text) => {
      log += text
      if (log.includes('ready for connections')) resolve()
    })
    server.on('error', reject).on('exit', () => reject(new Error(`MariaDB stopped:\n${log}`)))
  })
}
