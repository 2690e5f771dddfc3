import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { folderWith, packageFolder } from '../node/folder.js'

export const IMPORT = "import { asFunction, asInput, createContainer } from '@scopewire/core'\n"
export const REQUIRE = "const { asFunction, createContainer } = require('@scopewire/core')\n"
export const SOUND = 'createContainer().register({ todos: asFunction(() => 1) })'
export const FAULTY = 'createContainer().register({ todos: asFunction(({ db }) => db) })'

/** A folder of files that can import the package, which is the command's own copy. */
export function project(files) {
  const folder = folderWith(files)
  mkdirSync(join(folder, 'node_modules/@scopewire'), { recursive: true })
  symlinkSync(packageFolder, join(folder, 'node_modules/@scopewire/core'), 'junction')
  return folder
}

/** Puts a second copy of the package at `path`. */
export function copyPackage(path) {
  for (const part of ['dist', 'package.json']) {
    cpSync(join(packageFolder, part), join(path, part), { recursive: true })
  }
  symlinkSync(join(packageFolder, '../../node_modules'), join(path, 'node_modules'), 'junction')
}

export function launch(cwd, args, env = {}) {
  return spawn(process.execPath, [join(packageFolder, 'bin/scopewire.js'), ...args], { cwd, env })
}

export async function run(cwd, args, env = {}) {
  const child = launch(cwd, args, env)
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  return { code, stdout, stderr }
}

/** Runs a command on an ES module with this body. */
export const runOn = (body, command, ...flags) =>
  run(project({ 'app.js': IMPORT + body }), [command, 'app.js', ...flags])
