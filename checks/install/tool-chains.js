// Takes the CommonJS app in ./commonjs through the tool chains that such apps use.
import assert from 'node:assert/strict'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { check, root } from '../command.js'
import { copyInto } from './files.js'
import { readJson } from './npm.js'
import { bundlers, compilers, jests, node, toolPath, tsNode } from './tools.js'

const RESOLUTIONS = {
  node10: 'commonjs',
  node16: 'node16',
  nodenext: 'nodenext',
  bundler: 'esnext',
}

export async function checkToolChains(label, source, framework, project) {
  const step = (name, action) => check(`${label}: ${name}`, action)
  const folder = join(project, 'commonjs')
  const entries = entriesFor(framework).map(source.rename)
  copyApp(folder, framework, source.rename, entries)

  if (!(await step('compiles to CommonJS', () => compilers[5.9](folder)))) return
  await step('compiles under node16', () => typeCheck(folder, '5.9', 'node16'))
  for (const resolution of Object.keys(RESOLUTIONS)) {
    await step(`TypeScript 5.0 reads the types under ${resolution}`, () =>
      typeCheck(folder, '5.0', resolution),
    )
  }
  await step('one Register serves both module formats', () => checkRegister(folder, source.rename))

  const cache = `--cacheDirectory=${join(project, 'jest-cache')}`
  for (const [version, jest] of Object.entries(jests)) {
    await step(`runs in default Jest ${version}`, () =>
      jest(folder, cache, '--runInBand', 'test.js'),
    )
  }
  await step('runs in ts-jest', () => {
    const config = JSON.stringify({ transform: { '\\.ts$': toolPath('ts-jest') } })
    return jests[30](folder, cache, `--config=${config}`, 'typed.spec.ts')
  })
  await step('runs in ts-node', () =>
    tsNode(folder, '--eval', "import { main } from './src/main'; main('src', ['src/routes/*.ts'])"),
  )
  await step("loads modules through Babel's require hook", () => checkHook(folder, source.rename))
  await step('gives import and require the same copy', () =>
    node(folder, '-e', compareFormats(entries)),
  )
  for (const [name, bundle] of Object.entries(bundlers)) {
    await step(`runs as ${name}'s CommonJS bundle of every entry`, () =>
      checkBundle(bundle, folder, `${project}-${name}`, entries),
    )
  }
}

/** Every public entry but the other framework's, by the name that it has in the tarballs. */
function entriesFor(framework) {
  const other = framework === 'koa' ? './express' : './koa'
  const inCore = readJson(root, 'packages/core/package.json').exports
  return Object.keys(readJson(root, 'package.json').exports)
    .filter((path) => path !== other && path !== './package.json')
    .map((path) => (path in inCore ? '@scopewire/core' : '@scopewire') + path.slice(1))
}

function copyApp(folder, framework, rename, entries) {
  const copy = (path, to) => copyInto(join(folder, to), path, rename)
  copy('commonjs/common', '.')
  copy(`commonjs/${framework}`, '.')
  copy('consumer/common/container.ts', 'src/container.ts')
  copy('consumer/common/services', 'src/services')
  copy(`consumer/${framework}/routes`, 'src/routes')
  copy('commonjs/common/plain/mailer.js', 'esm/mailer.js')
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n')
  writeFileSync(join(folder, 'esm/package.json'), '{ "type": "module" }\n')
  const imports = entries.map((name, index) => `import * as entry${index} from '${name}'\n`)
  const list = entries.map((_, index) => `entry${index}`).join(', ')
  const text = `${imports.join('')}export const entries: object[] = [${list}]\n`
  writeFileSync(join(folder, 'src/entries.ts'), text)
}

function typeCheck(folder, version, resolution) {
  const module = ['--module', RESOLUTIONS[resolution], '--moduleResolution', resolution]
  return compilers[version](folder, '--noEmit', ...module)
}

/** `Register` is augmented in a file of one format, and read in a file of the other. */
async function checkRegister(folder, rename) {
  const reader = rename(`import type { RequestCradle } from '@scopewire/core'
// @ts-expect-error: a string, unless the augmentation is lost
export const user = (cradle: RequestCradle): number => cradle.user\n`)
  for (const files of [
    ['container.cts', 'reader.mts'],
    ['container.mts', 'reader.cts'],
  ]) {
    writeFileSync(join(folder, files[0]), readFileSync(join(folder, 'src/container.ts')))
    writeFileSync(join(folder, files[1]), reader)
    const flags = ['--noEmit', '--strict', '--skipLibCheck', '--types', 'node']
    await compilers['5.0'](folder, ...flags, '--module', 'node16', '--target', 'es2022', ...files)
  }
}

async function checkHook(folder, rename) {
  const plugins = [toolPath('@babel/plugin-transform-modules-commonjs')]
  const program = rename(`require(process.argv[1])(JSON.parse(process.argv[2]))
    require('@scopewire/core/node')
      .loadModules(require('@scopewire/core').createContainer(), 'plain/hooked.js')
      .then((container) => console.log(container.resolve('hooked')))`)
  const options = JSON.stringify({ plugins, cache: false })
  assert.equal(
    await node(folder, '-e', program, toolPath('@babel/register'), options),
    'function\n',
  )
}

/** A program that fails unless both formats give the very same values of each entry. */
const compareFormats = (entries) =>
  entries
    .map(
      (name) => `import('${name}').then((imported) =>
        require('node:assert').deepStrictEqual({ ...require('${name}') }, { ...imported }))`,
    )
    .join(';\n')

/** The bundle runs where there is no node_modules, so it must hold the libraries too. */
async function checkBundle(bundle, folder, target, entries) {
  const program = join(folder, 'program.js')
  writeFileSync(program, `${compareFormats(entries)}; require('./out/main').main('out', [])`)
  await bundle(program, target)
  for (const path of ['manifest.yaml', 'out/services']) {
    cpSync(join(folder, path), join(target, path), { recursive: true })
  }
  await node(target, 'bundle.cjs')
}
