import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { compile, compilers, installCompilers, mismatches, run } from './compiler.js'

const COMPILE_TIMEOUT = 300_000
const fixtures = join(import.meta.dirname, 'fixtures')

beforeAll(installCompilers, COMPILE_TIMEOUT)

/** Writes a project of one file, in a folder that Git ignores. */
function generate(name, source) {
  const folder = join(fixtures, 'dist', name)
  mkdirSync(folder, { recursive: true })
  const config = { extends: '../../tsconfig.base.json', compilerOptions: { types: [] } }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config))
  writeFileSync(join(folder, 'app.ts'), source)
  return folder
}

describe.each(Object.entries(compilers))(
  'TypeScript %s',
  { timeout: COMPILE_TIMEOUT },
  (version, tsc) => {
    test('is the compiler under test', async () => {
      expect(await run(tsc, fixtures, '--version')).toContain(`Version ${version}.`)
    })

    describe.each(['core', 'register', 'checked'])('%s', (project) => {
      const folder = join(fixtures, project)
      const files = readdirSync(folder).filter((file) => file.endsWith('.ts'))
      let errors
      beforeAll(async () => {
        errors = await compile(tsc, folder)
      }, COMPILE_TIMEOUT)

      test.each(files)('%s fails just where it says, with those messages', (file) => {
        const own = errors.filter((error) => error.file === file)
        expect(mismatches(readFileSync(join(folder, file), 'utf8'), own)).toEqual([])
      })

      test('nothing else fails', () => {
        expect(errors.filter((error) => !files.includes(error.file))).toEqual([])
      })
    })

    test('a package can publish declarations of its wiring, and they keep the checks', async () => {
      const output = join(fixtures, 'library/dist')
      rmSync(output, { recursive: true, force: true })
      expect(await compile(tsc, join(fixtures, 'library'))).toEqual([])
      const imports = readFileSync(join(output, 'wiring.d.ts'), 'utf8').matchAll(
        /import\(["'](.+?)["']\)/g,
      )
      expect(new Set([...imports].map(([, from]) => from))).toEqual(new Set(['@scopewire/core']))

      const consumer = readFileSync(join(fixtures, 'consumer/published.ts'), 'utf8')
      expect(mismatches(consumer, await compile(tsc, join(fixtures, 'consumer')))).toEqual([])
    })

    test('200 chained calls meet no limit, and a fault behind them all is the whole message', async () => {
      // Each transient needs the two before it: there are more paths than could ever be followed.
      const calls = Array.from({ length: 200 }, (_, at) => {
        const needs = `{ s${at}: number; s${Math.max(at - 1, 0)}${at ? '' : 'b?'}: number }`
        return `.register({ s${at + 1}: asFunction((_: ${needs}) => 1), again: asValue(1) })`
      })
      const folder = generate(
        'chain',
        `import { asFunction, asInput, asValue, createContainer } from '@scopewire/core'
      const chain = createContainer()${calls.join('\n')}
        .register({ top: asFunction((_: { s200: number }) => 1).singleton() })
      chain.register({ s0: asValue(1) }).start()
      chain.register({ s0: asInput<number>() }).start()`,
      )
      const errors = await compile(tsc, folder)
      expect(errors.map(({ text }) => text.replace(/^.*?error /, ''))).toEqual([
        `TS2349: This expression is not callable.
  Type 'WiringError<"singleton 'top' needs 's200' which needs 's0' but that is scoped">' has no call signatures.`,
      ])
    })
  },
)
