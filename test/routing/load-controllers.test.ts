import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, onTestFinished, test } from 'vitest'
import { frameworks } from '../adapters/frameworks.js'
import { toolsFor } from './support.js'

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'controllers [x] '))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  return folder
}

describe.each(frameworks)('$name', (framework) => {
  const { loadControllers, handler, mount, start } = toolsFor(framework)
  const entry = createRequire(import.meta.url).resolve(
    framework.isKoa ? '@scopewire/koa' : '@scopewire/express',
  )
  const controller = (path, text) =>
    `createController(() => ({
      reply: (ctx, res) => ${framework.isKoa ? `(ctx.body = '${text}')` : `res.send('${text}')`},
    })).get('${path}', 'reply')`
  const esm = (path, text) =>
    `import { createController } from '${pathToFileURL(entry)}'
    export default ${controller(path, text)}`
  const commonJs = (path, text) =>
    `const { createController } = require(${JSON.stringify(entry)})
    module.exports = ${controller(path, text)}`

  test('mounts ES and CommonJS modules in sorted order', async () => {
    const cwd = folderWith({
      'b.mjs': esm('/:any', 'b'),
      'a.cjs': commonJs('/a', 'a'),
      'helper.mjs': 'export const helper = 1',
    })
    const { ask } = await start(async (app) => {
      const globs = ['*.mjs', '*.cjs', '!helper.*']
      mount(app, await loadControllers(framework.createRouter(), globs, { cwd }))
    })
    expect([(await ask('/a')).text, (await ask('/z')).text]).toEqual(['a', 'b'])
  })

  test.each([
    ['throws', 'throw new Error("broken")'],
    ['has no default export', 'export const a = 1'],
    ['exports something else', 'export default class {}'],
    ['has a path that the router refuses', esm('/(', 'b')],
  ])('a file that %s is named, and nothing is mounted', async (_name, text) => {
    const cwd = folderWith({ 'a.mjs': esm('/a', 'a'), 'b.mjs': text })
    const { ask } = await start(async (app) => {
      const router = framework.createRouter()
      for (const target of framework.isKoa ? [router] : [router, app]) {
        target.get(
          '/own',
          handler(({ send }) => send('own')),
        )
        await expect(loadControllers(target, '*.mjs', { cwd })).rejects.toThrow(join(cwd, 'b.mjs'))
      }
      mount(app, router)
    })
    expect([(await ask('/a')).text, (await ask('/own')).text]).toEqual(['end', 'own'])
  })

  test('a glob without a match, or an unknown option, is an error', async () => {
    const cwd = folderWith({})
    const router = framework.createRouter()
    await expect(loadControllers(router, '*.js', { cwd })).rejects.toThrow(`"*.js" in ${cwd}`)
    await expect(loadControllers(router, '*.js', { dir: cwd })).rejects.toThrow('no option "dir"')
  })
})

test('importing an adapter loads no framework, glob library or parser', () => {
  const hooks = `export function resolve(name, context, next) {
    if (/^(express|koa|@koa|tinyglobby|yaml|@humanwhocodes)/.test(name)) throw new Error(name)
    return next(name, context)
  }`
  const program = `import { register } from 'node:module'
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hooks)}`)})
    for (const name of ['express', 'koa', 'core/node']) {
      console.log(await import('@scopewire/' + name).then(() => 'light', () => 'heavy'))
    }`
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program])
  expect(String(output)).toBe('light\nlight\nheavy\n')
})
