import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { root, run } from '../command.js'

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'))

export function createProject(folder) {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }\n')
}

export function install(folder, ...args) {
  const quiet = ['--no-audit', '--no-fund', '--prefer-offline']
  return run('npm', ['install', ...quiet, ...args], { cwd: folder })
}

/** The version that the checkout tests with, so that a new release can't change the result. */
export const locked = (name) =>
  `${name}@${readJson(root, 'node_modules', name, 'package.json').version}`

/** Each copy of a package in a project, at any depth, bundled ones included. */
export const copiesOf = (folder, name) =>
  readdirSync(join(folder, 'node_modules'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => path.endsWith(join(sep, 'node_modules', name)))
