import assert from 'node:assert/strict'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run, runTool } from '../command.js'
import { readJson } from './npm.js'

/** Packs one of the packages, checks what went in, and gives the tarball's path. */
export async function pack(name, destination) {
  const folder = join(root, 'packages', name)
  const stale = 'dist/from-a-deleted-source.js'
  writeFileSync(join(folder, stale), '')
  try {
    await run('npm', ['pack', '--pack-destination', destination], { cwd: folder })
  } finally {
    rmSync(join(folder, stale), { force: true })
  }

  const { version } = readJson(folder, 'package.json')
  assert.equal(version, readJson(root, 'package.json').version, `${name} has its own version`)
  const tarball = join(destination, `scopewire-${name}-${version}.tgz`)
  const files = (await run('tar', ['-tzf', tarball])).split('\n')
  assert(!files.includes(`package/${stale}`), `${name} packs stale output`)
  assert(files.includes('package/README.md'), `${name} has no README`)
  const license = await run('tar', ['-xzOf', tarball, 'package/LICENSE'])
  assert.equal(license, readFileSync(join(root, 'LICENSE'), 'utf8'))
  return tarball
}

export async function lint(tarball) {
  await runTool('publint', ['run', '--strict', tarball])
  await runTool('attw', ['--no-definitely-typed', tarball])
}
