// A throwaway PostgreSQL server, from Debian's `postgresql` package.
import { execFileSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { onExit } from './cleanup.js'
import { freePort, serverFolder } from './place.js'

const RELEASES = '/usr/lib/postgresql'

/** Resolves to the server's URL, without a database name. */
export async function startPostgres({ fsync = false } = {}) {
  const binaries = findBinaries()
  const { folder, owner } = serverFolder('postgres')
  const run = (program, ...args) =>
    execFileSync(join(binaries, program), ['--pgdata=data', ...args], {
      ...owner,
      cwd: folder,
      env: { PATH: process.env.PATH, LC_ALL: 'C' },
      stdio: 'pipe',
    })

  const password = randomUUID()
  writeFileSync(join(folder, 'password'), password, { mode: 0o644 })
  run('initdb', '--username=scopewire', '--pwfile=password', '--auth=scram-sha-256', '-EUTF8', '-N')
  const port = await freePort()
  // The server itself is never crashed, so only a benchmark needs it to wait for the disk.
  const settings = `-h 127.0.0.1 -p ${port} -c unix_socket_directories= -c fsync=${fsync}`
  onExit(() => {
    if (existsSync(join(folder, 'data/postmaster.pid'))) run('pg_ctl', 'stop', '--mode=immediate')
  })
  run('pg_ctl', 'start', '--log=log', '--options', settings)
  return `postgres://scopewire:${password}@127.0.0.1:${port}`
}

function findBinaries() {
  const newest = (existsSync(RELEASES) ? readdirSync(RELEASES) : [])
    .sort((a, b) => b - a)
    .map((release) => join(RELEASES, release, 'bin'))
    .find((binaries) => existsSync(join(binaries, 'initdb')))
  if (newest) return newest
  throw new Error(`No PostgreSQL server under ${RELEASES}. Run: apt-get install postgresql`)
}
