// Where a throwaway server lives.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onExit } from './cleanup.js'

/** Servers refuse to run as root. Then `owner` is `user`, whom the server's package made. */
export function serverFolder(user) {
  const id = (flag) => Number(execFileSync('id', [flag, user], { encoding: 'utf8' }))
  const owner = process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined
  const folder = mkdtempSync(join(tmpdir(), `scopewire-${user}-`))
  onExit(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  if (owner) chownSync(folder, owner.uid, owner.gid)
  return { folder, owner }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
