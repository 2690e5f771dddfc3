// A throwaway PostgreSQL server, from Debian's `postgresql` package.
import { execFileSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onExit } from './cleanup.js'

const RELEASES = '/usr/lib/postgresql'

/** Resolves to the server's URL, without a database name. */
export async function startPostgres() {
  const binaries = findBinaries()
  const owner = unprivilegedOwner()
  const folder = mkdtempSync(join(tmpdir(), 'scopewire-soak-'))
  onExit(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  if (owner) chownSync(folder, owner.uid, owner.gid)
  const run = (program, ...args) =>
    execFileSync(join(binaries, program), ['--pgdata=data', ...args], {
      ...owner,
      cwd: folder,
      env: { PATH: process.env.PATH, LC_ALL: 'C' },
      stdio: 'pipe',
    })

  const password = randomUUID()
  writeFileSync(join(folder, 'password'), password, { mode: 0o644 })
  run('initdb', '--username=todos', '--pwfile=password', '--auth=scram-sha-256', '-EUTF8', '-N')
  const port = await freePort()
  // The server itself is never crashed, so it need not wait for the disk.
  const settings = `-h 127.0.0.1 -p ${port} -c unix_socket_directories= -c fsync=off`
  onExit(() => {
    if (existsSync(join(folder, 'data/postmaster.pid'))) run('pg_ctl', 'stop', '--mode=immediate')
  })
  run('pg_ctl', 'start', '--log=log', '--options', settings)
  return `postgres://todos:${password}@127.0.0.1:${port}`
}

function findBinaries() {
  const newest = (existsSync(RELEASES) ? readdirSync(RELEASES) : [])
    .sort((a, b) => b - a)
    .map((release) => join(RELEASES, release, 'bin'))
    .find((binaries) => existsSync(join(binaries, 'initdb')))
  if (newest) return newest
  throw new Error(`No PostgreSQL server under ${RELEASES}. Run: apt-get install postgresql`)
}

/** PostgreSQL refuses to run as root. The package makes a user for it. */
function unprivilegedOwner() {
  if (process.getuid() !== 0) return undefined
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }))
  return { uid: id('-u'), gid: id('-g') }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
