import { createRequire } from 'node:module'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { folderWith } from '../node/folder.js'
import { copyPackage, FAULTY, IMPORT, project, REQUIRE, run, runOn, SOUND } from './project.js'

const ESBUILD = createRequire(import.meta.url).resolve('esbuild')
const failure = (message) => ({ code: 2, stdout: '', stderr: expect.stringMatching(message) })
const FOUND_FAULT = { code: 1, stdout: expect.stringContaining('todos -> db'), stderr: '' }

describe('finds the container', () => {
  test.each([
    `export default ${FAULTY}; export const container = ${SOUND}`,
    `export default () => {}; export const a = ${SOUND}, container = ${FAULTY}`,
    `export const app = ${FAULTY}, same = app, cradle = app.cradle, nothing = null`,
    `export default ${FAULTY}.createScope()`,
  ])('in %s', async (body) => {
    expect(await runOn(body, 'check')).toEqual(FOUND_FAULT)
  })

  test.each([
    `module.exports = ${FAULTY}`,
    `module.exports = Promise.resolve(${FAULTY})`,
    `Object.assign(exports, { a: ${SOUND}, container: ${FAULTY} })`,
    `exports.app = ${FAULTY}`,
    `exports.__esModule = true; exports.a = ${SOUND}; exports.default = ${FAULTY}`,
  ])('in CommonJS: %s', async (body) => {
    const folder = project({ 'app.cjs': REQUIRE + body })
    expect(await run(folder, ['check', 'app.cjs'])).toEqual(FOUND_FAULT)
  })

  test('among several, once --export names it', async () => {
    const body = `export const api = ${SOUND}, jobs = ${FAULTY}`
    expect(await runOn(body, 'check')).toEqual(failure('several containers: api, jobs.*--export'))
    expect(await runOn(body, 'check', '--export', 'jobs')).toEqual(FOUND_FAULT)
    expect(await runOn(body, 'check', '--export', 'job')).toEqual(failure('"job".*api, jobs'))
  })

  test('from another copy of the package', async () => {
    const folder = folderWith({ 'app.js': `${IMPORT}export default ${FAULTY}` })
    copyPackage(join(folder, 'node_modules/@scopewire/core'))
    expect(await run(folder, ['check', 'app.js'])).toEqual(FOUND_FAULT)
    expect((await run(folder, ['graph', 'app.js'])).stdout).toContain('MISSING KEY')
  })

  test('from the copy that a require hook compiles', async () => {
    const hook = `const { transformSync } = require(${JSON.stringify(ESBUILD)})
      require.extensions['.js'] = (module, file) => {
        const source = require('node:fs').readFileSync(file, 'utf8')
        module._compile(transformSync(source, { format: 'cjs' }).code, file)
      }\n`
    const folder = project({ 'app.cjs': `${hook}${REQUIRE}module.exports = ${FAULTY}` })
    expect((await run(folder, ['graph', 'app.cjs'])).stdout).toContain('MISSING KEY')
  })

  test('from a bundled copy, which can be checked but not drawn', async () => {
    const imports = IMPORT.replace('@scopewire/core', './bundled/dist/index.js')
    const folder = project({ 'app.js': `${imports}export default ${FAULTY}` })
    copyPackage(join(folder, 'bundled'))
    expect(await run(folder, ['check', 'app.js'])).toEqual(FOUND_FAULT)
    expect(await run(folder, ['graph', 'app.js'])).toEqual(failure('unbundled module'))
  })
})

test("hides the command's flags from the module", async () => {
  const body = `console.log(process.argv.slice(2)); export default ${SOUND}`
  expect((await runOn(body, 'graph', '--format', 'dot')).stderr).toBe('[]\n')
})

describe('exits 2', () => {
  test.each([
    ['export default () => createContainer()', 'app.js exports no container'],
    ["throw new Error('no database')", /Could not load app.js:\nError: no database\n.*app.js:2/],
    ['throw null', 'something other than an Error'],
    ["import './gone.js'", 'Cannot find module .*gone.js'],
    ['const = 1', /app.js:2\b.*SyntaxError/s],
    ['process.exit(0)', /ended the process \(exit code 0\)/],
    ['await new Promise(() => {})', 'a promise that never settles'],
    ["export default Promise.reject(new Error('no database'))", 'Error: no database'],
  ])('on %s', async (body, message) => {
    expect(await runOn(body, 'check')).toEqual(failure(message))
  })

  test('on a missing file or a folder', async () => {
    expect(await run('.', ['check', 'gone.js'])).toEqual(failure('There is no file .*gone.js'))
    expect(await run('.', ['check', '.'])).toEqual(failure('is a folder'))
  })

  test('on TypeScript that Node cannot run', async () => {
    const folder = project({ 'app.ts': 'export class A { constructor(private b: number) {} }' })
    expect(await run(folder, ['check', 'app.ts'])).toEqual(failure('TypeScript.*--import tsx'))
  })
})
