import { createRequire } from 'node:module'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { FAULTY, project, REQUIRE, run } from '../cli/project.js'
import { folderWith, runNode } from './folder.js'

const ESBUILD = JSON.stringify(createRequire(import.meta.url).resolve('esbuild'))
const COMMON_JS = { 'package.json': '{}' }

/** Compiles the app's own files to CommonJS, as Babel's and ts-node's hooks do. */
const HOOK = `const { transformSync } = require(${ESBUILD})
  const original = require.extensions['.js']
  require.extensions['.js'] = require.extensions['.ts'] = (module, file) => {
    if (!file.includes('my app')) return original(module, file)
    const source = require('node:fs').readFileSync(file, 'utf8')
    const options = { format: 'cjs', loader: 'ts', define: { HOOKED: 'true' } }
    module._compile(transformSync(source, options).code, file)
  }\n`

const load = (files, setUp = '', flags = []) =>
  runNode([
    ...flags,
    '-e',
    `${setUp}
    const container = require('@scopewire/core').createContainer()
    require('@scopewire/core/node')
      .loadModules(container, 'a.*', { cwd: ${JSON.stringify(folderWith(files))} })
      .then(() => console.log(container.resolve('a')), (error) => console.log(error.message))`,
  ])

describe('loadModules in a CommonJS package', () => {
  test('lets a require hook compile ES syntax', () => {
    expect(load({ ...COMMON_JS, 'a.js': 'export default () => HOOKED' }, HOOK)).toBe('true\n')
  })

  test.each([
    ['a.js', 'export default () => 42'],
    ['a.js', 'export default await Promise.resolve(() => 42)'],
    ['a.mjs', 'export default () => 42'],
    ['a.js', 'module.exports = Promise.resolve(() => 42)'],
  ])('loads %s with no hook: %s', (name, source) => {
    expect(load({ ...COMMON_JS, [name]: source })).toBe('42\n')
  })

  test('runs a file that throws only once', () => {
    const output = load({ ...COMMON_JS, 'a.js': "console.log('ran'); throw new Error('no db')" })
    expect(output).toMatch(/^ran\nCould not load .*a\.js: no db\n$/)
  })

  test('loads where require takes no ES module, as before Node 20.19', () => {
    const files = { 'a.js': 'export default () => 42' }
    expect(load(files, '', ['--no-experimental-require-module'])).toBe('42\n')
  })
})

test("loadModules in an ES package goes through the app's import hooks", () => {
  const hooks = `export const load = (url, context, next) => url.endsWith('/a.js')
    ? { format: 'module', source: 'export default () => "hooked"', shortCircuit: true }
    : next(url, context)`
  const url = JSON.stringify(`data:text/javascript,${encodeURIComponent(hooks)}`)
  const files = { 'a.js': 'export default () => "plain"' }
  expect(load(files, `require('node:module').register(${url})`)).toBe('hooked\n')
})

describe('the command', () => {
  const FOUND_FAULT = { code: 1, stdout: expect.stringContaining('todos -> db'), stderr: '' }

  test.each(['app.js', 'app.ts'])('loads %s through a require hook', async (name) => {
    const source = `${REQUIRE}export const container: unknown = HOOKED && ${FAULTY}`
    const folder = project({ ...COMMON_JS, 'hook.js': HOOK, [name]: source })
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(folder, 'hook.js'))}` }
    expect(await run(folder, ['check', name], env)).toEqual(FOUND_FAULT)
  })

  test.each(['new (class App {})()', '() => {}'])('finds a container on %s', async (app) => {
    const source = `${REQUIRE}module.exports = ${app}; module.exports.container = ${FAULTY}`
    const folder = project({ 'app.cjs': source })
    expect(await run(folder, ['check', 'app.cjs'])).toEqual(FOUND_FAULT)
  })

  test.each(['const = 1', "import 'node:fs'; const = 1"])(
    'names the line of a syntax error in a CommonJS package: %s',
    async (line) => {
      const folder = project({ ...COMMON_JS, 'app.js': `\n${line}` })
      const { code, stderr } = await run(folder, ['check', 'app.js'])
      expect([code, stderr]).toEqual([2, expect.stringMatching(/app.js:2\b.*SyntaxError/s)])
    },
  )
})

test('the YAML parser and the glob library load only once they are needed', () => {
  const cwd = folderWith({ 'a.yaml': '{}' })
  const program = `const loaded = () => ['yaml', 'tinyglobby'].filter((name) =>
      require.resolve(name) in require.cache)
    const { loadManifest } = require('@scopewire/core/node')
    console.log(loaded())
    loadManifest(require('@scopewire/core').createContainer(), ${JSON.stringify(join(cwd, 'a.yaml'))})
      .then(() => console.log(loaded()))`
  expect(runNode(['-e', program])).toBe("[]\n[ 'yaml' ]\n")
})
