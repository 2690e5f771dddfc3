import { join } from 'node:path'
import { loadNodeConfig } from '@scopewire/core/node'
import { buildSync } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf } from '../config/schemas.js'
import { folderWith, packageFolder, runNode } from './folder.js'

const PROGRAM = `
import { loadNodeConfig, printNodeConfigHelpIfRequested } from '@scopewire/core/node'
import * as v from 'valibot'
const options = {
  schema: v.object({ mode: v.string(), a: v.number(), b: v.number(), c: v.number() }),
  defaults: (mode) => ({ mode }),
  file: process.env.FILE,
  envPrefix: 'APP_',
  cliPrefix: 'app-',
  programName: 'demo',
}
if (!printNodeConfigHelpIfRequested(options)) console.log(JSON.stringify(loadNodeConfig(options)))
`

describe('a bundled and minified program', () => {
  function run(args, env) {
    const folder = folderWith({ 'app.json': '{ "a": 1, "b": 1, "c": 1, }' })
    const outfile = join(folder, 'app.cjs')
    buildSync({
      stdin: { contents: PROGRAM, resolveDir: packageFolder },
      bundle: true,
      minify: true,
      platform: 'node',
      outfile,
    })
    return runNode([outfile, ...args], { FILE: join(folder, 'app.json'), ...env })
  }

  test('reads its file, variables, arguments and NODE_ENV', () => {
    const output = run(['--app-c', '3', '--', '--help'], {
      NODE_ENV: 'production',
      APP_B: '2',
      APP_C: '2',
    })
    expect(JSON.parse(output)).toEqual({ mode: 'production', a: 1, b: 2, c: 3 })
  })

  test('answers --help, even when its settings are wrong', () => {
    const output = run(['--app-what', '--help'], { FILE: 'missing.json' })
    expect(output).toContain('Usage: demo [options]')
    expect(output).toContain('env: APP_MODE, default: "development"')
  })
})

test('a bad value is reported with its file', () => {
  const file = join(folderWith({ 'app.yaml': 'port: many' }), 'app.yaml')
  const schema = z.object({ port: z.number() })
  const { problems } = errorOf(() => loadNodeConfig({ schema, file, env: {}, cliArgs: [] }))
  expect(problems).toMatchObject([{ key: 'port', source: file }])
})

test('the config entry bundles for a browser', () => {
  const stdin = { contents: "export * from '@scopewire/core/config'", resolveDir: packageFolder }
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  })
  expect(outputFiles[0].text).not.toMatch(/\bprocess\.|\bBuffer\b/)
})
