// Two copies of one app: on real awilix, and moved over as "Coming from" says.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run } from '../command.js'
import { install, readJson } from '../install/npm.js'

const here = import.meta.dirname
export const ALIASES = ['awilix', 'awilix-express', 'awilix-koa']
const NATIVE = ['core', 'express', 'koa']

function copyApp(folder, manifest) {
  cpSync(join(here, 'app'), folder, { recursive: true })
  const { name, dependencies, overrides } = manifest
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, dependencies, overrides }))
}

export function createReal(folder) {
  copyApp(folder, readJson(here, 'package.json'))
  symlinkSync(join(here, 'node_modules'), join(folder, 'node_modules'), 'junction')
}

/** Packs what is built, and gives each tarball's path by the name to install it under. */
export async function packAll(destination) {
  mkdirSync(destination)
  const folders = [...NATIVE.map((n) => `packages/${n}`), ...ALIASES.map((n) => `compat/${n}`)]
  const args = ['--ignore-scripts', '--pack-destination', destination]
  await run('npm', ['pack', ...args, ...folders.map((folder) => `--workspace=${folder}`)])
  const { version } = readJson(root, 'package.json')
  const tarball = (name) => join(destination, `scopewire-${name}-${version}.tgz`)
  return Object.fromEntries([
    ...NATIVE.map((name) => [`@scopewire/${name}`, tarball(name)]),
    ...ALIASES.map((name) => [name, tarball(name)]),
  ])
}

export async function createMoved(folder, tarballs) {
  const manifest = readJson(here, 'package.json')
  for (const [name, path] of Object.entries(tarballs)) manifest.dependencies[name] = `file:${path}`
  copyApp(folder, { ...manifest, overrides: { awilix: '$awilix' } })
  // An app that moves over has a lock file, with real awilix in it.
  cpSync(join(here, 'package-lock.json'), join(folder, 'package-lock.json'))
  await install(folder)
}
