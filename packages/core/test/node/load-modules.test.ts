import { basename, dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createContainer, RegistrationError } from '@scopewire/core'
import { loadModules } from '@scopewire/core/node'
import { expect, test } from 'vitest'
import { folderWith, rejectionOf, runNode } from './folder.js'

const CLASS = 'export default class {}'
const keysOf = (container) => Object.keys(container.registrations)
const load = (files, globs, options) =>
  loadModules(createContainer(), globs, { cwd: folderWith(files), ...options })

test('registers ES, CommonJS and transpiled default exports, in sorted order', async () => {
  const container = await load(
    {
      's/todo-service.js':
        'export default class { constructor({ apiClient }) { this.api = apiClient } }',
      's/APIClient.cjs': 'module.exports = ({ userRepo }) => ({ userRepo })',
      's/user.repo.cjs':
        'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = () => "users"',
      's/größe_2.mjs': 'export default 0',
    },
    ['s/*.js', 's/*.{cjs,mjs}'],
  )
  expect(keysOf(container)).toEqual(['apiClient', 'größe2', 'todoService', 'userRepo'])
  expect(container.resolve('todoService').api).toEqual({ userRepo: 'users' })
  expect(container.resolve('größe2')).toBe(0)
})

test('takes values and resolvers as they are, and awaits async functions', async () => {
  const container = await load(
    {
      'settings.js': 'export default { size: 2 }',
      'custom.js':
        'export default { resolve: (c) => c.resolve("settings").size, lifetime: "SINGLETON" }',
      'pool.js': 'export default async ({ custom }) => ({ size: custom })',
      'repo.js': 'export default ({ pool }) => pool.size',
    },
    ['*.js', 'SCOPED'],
  )
  expect(container.resolve('settings')).toEqual({ size: 2 })
  expect(container.resolve('custom')).toBe(2)
  expect(await container.createScope().resolveAsync('repo')).toBe(2)
})

test('a lifetime comes from the class, else the glob, else the options', async () => {
  const files = {
    'a.js': 'export default class { static LIFE_TIME = "TRANSIENT" }',
    'b.js': CLASS,
    'c.js': CLASS,
  }
  const disposed = []
  const resolverOptions = { lifetime: 'SINGLETON', dispose: (value) => disposed.push(value) }
  const container = await load(files, [['{a,b}.js', 'SCOPED'], '*.js'], { resolverOptions })
  expect(Object.values(container.registrations).map(({ lifetime }) => lifetime)).toEqual([
    'TRANSIENT',
    'SCOPED',
    'SINGLETON',
  ])
  const instance = container.resolve('c')
  await container.dispose()
  expect(disposed).toEqual([instance])
})

test('formatName tells files of one name apart', async () => {
  const files = { 'a/index.js': CLASS, 'b/index.js': CLASS }
  const error = await rejectionOf(load(files, '*/*.js'))
  expect(error.code).toBe('DUPLICATE_NAME')
  expect(error.message).toMatch(/a.index\.js and .*b.index\.js are both named "index"/)
  const formatName = (name, { path }) => `${basename(dirname(path))}.${name}`
  expect(keysOf(await load(files, '*/*.js', { formatName }))).toEqual(['a.index', 'b.index'])
})

test('skips declarations, source maps, node_modules and exclusions', async () => {
  const junk = [
    'a.d.ts',
    'a.d.mts',
    'a.d.cts',
    'a.js.map',
    'a.d.ts.map',
    'a.test.js',
    'old/b.js',
    'node_modules/c/c.js',
  ]
  const files = {
    's/a.js': CLASS,
    ...Object.fromEntries(junk.map((name) => [`s/${name}`, 'not code'])),
  }
  expect(keysOf(await load(files, ['s/**/*', '!**/*.test.js', '!s/old']))).toEqual(['a'])
})

test('takes Windows separators, absolute globs, URLs, and folders with brackets', async () => {
  const folder = folderWith({ 'src/[id] (new)/a.js': CLASS, 'src/i/b.js': CLASS })
  const ways = [
    ['src\\[id] (new)\\*.js', folder],
    ['.\\src\\**\\a.js', folder],
    ['src/[id] (new)/a.js', pathToFileURL(folder)],
    ['../[id] (new)/*.js', pathToFileURL(join(folder, 'src/i')).href],
    [join(folder, 'src', '[id] (new)', '*.js'), undefined],
    [[join(folder, 'src/**/*.js'), '!**/b.js'], undefined],
  ]
  for (const [glob, cwd] of ways)
    expect(keysOf(await loadModules(createContainer(), glob, { cwd }))).toEqual(['a'])
})

test('a glob that matches no file is an error naming glob and folder', async () => {
  const cwd = folderWith({ 'a.js': CLASS })
  const error = await rejectionOf(loadModules(createContainer(), ['*.js', 'servces/*.js'], { cwd }))
  expect(error).toBeInstanceOf(RegistrationError)
  expect(error.code).toBe('NO_MATCH')
  expect(error.message).toContain(`"servces/*.js" in ${cwd}`)
})

test.each([
  ['b.js', 'export default class {', 'Unexpected end'],
  ['b.js', 'throw new Error("boom")', 'boom'],
  ['b.js', 'throw null', 'other than an Error'],
  ['b.js', 'import "./gone.js"', 'gone.js'],
  ['b.js', 'export const named = 1', 'no default export'],
  ['b.cjs', 'exports.__esModule = true; exports.named = 1', 'no default export'],
  ['b.js', 'export default class { static LIFE_TIME = "forever" }', 'LIFE_TIME must be'],
])('names a failing %s (%s) and registers nothing', async (name, source, reason) => {
  const cwd = folderWith({ 'a.js': CLASS, [name]: source })
  const container = createContainer()
  const error = await rejectionOf(loadModules(container, '*.{js,cjs}', { cwd }))
  expect(error.code).toBe('LOAD_FAILED')
  expect(error.message).toContain(join(cwd, name))
  expect(error.message).toContain(reason)
  expect(keysOf(container)).toEqual([])
})

test('a name that the container refuses registers nothing', async () => {
  const container = createContainer()
  const cwd = folderWith({ 'a.js': CLASS, 'then.js': CLASS })
  await expect(loadModules(container, '*.js', { cwd })).rejects.toThrow('then')
  expect(keysOf(container)).toEqual([])
})

const loadTypeScript = (cwd, setUp = '') =>
  runNode([
    '-e',
    `${setUp}
    const container = require('@scopewire/core').createContainer()
    require('@scopewire/core/node').loadModules(container, '*.ts', { cwd: ${JSON.stringify(cwd)} })
      .then(() => console.log(container.resolve('a')), (error) => console.log(error.message))`,
  ])

test('loads TypeScript where the runtime does, and says so where it does not', () => {
  const output = loadTypeScript(folderWith({ 'a.ts': 'export default (): number => 42' }))
  expect(output).toMatch(
    process.features.typescript ? /^42/ : /a\.ts: this runtime does not load TypeScript/,
  )
})

test('loads TypeScript through a require hook', () => {
  const cwd = folderWith({ 'package.json': '{}', 'a.ts': 'module.exports = (): number => 42' })
  const hook = `require.extensions['.ts'] = (module, file) =>
    module._compile(fs.readFileSync(file, 'utf8').replace(': number', ''), file)`
  expect(loadTypeScript(cwd, hook)).toBe('42\n')
})

test.each([
  [[], {}, 'takes globs'],
  ['!a.js', {}, 'takes globs'],
  ['', {}, 'Give a glob'],
  [[['*.js', 'scoped']], {}, "'SCOPED'"],
  ['*.js', { cdw: '.' }, 'unknown option "cdw"'],
  ['*.js', { formatName: 'snake' }, '"formatName" must be'],
  ['*.js', { formatName: () => undefined }, 'gave no name'],
  ['*.js', { resolverOptions: { lifetime: 'x' } }, '"lifetime" must be'],
])('refuses the arguments %j, %j', async (globs, options, reason) => {
  const error = await rejectionOf(load({ 'a.js': CLASS }, globs, options))
  expect(error).toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(reason),
  })
})
