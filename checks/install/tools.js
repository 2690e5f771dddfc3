// The tool chains in ./tools, each as a function that runs it in a folder.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { run } from '../command.js'

export const toolPath = (path) => join(import.meta.dirname, 'tools/node_modules', path)

export const node = (cwd, ...args) => run(process.execPath, args, { cwd, timeout: 300_000 })

const tool =
  (path) =>
  (cwd, ...args) =>
    node(cwd, toolPath(path), ...args)

export const compilers = { '5.0': tool('typescript50/bin/tsc'), 5.9: tool('typescript/bin/tsc') }
export const jests = { 29: tool('jest29/bin/jest.js'), 30: tool('jest/bin/jest.js') }
export const tsNode = tool('ts-node/dist/bin.js')
export const pnpm = tool('pnpm/bin/pnpm.cjs')

/** Each writes `bundle.cjs` into a folder. */
export const bundlers = {
  esbuild: (program, folder) =>
    build({
      entryPoints: [program],
      bundle: true,
      platform: 'node',
      format: 'cjs',
      outfile: join(folder, 'bundle.cjs'),
    }),
  async webpack(program, folder) {
    const webpack = promisify(createRequire(import.meta.url)(toolPath('webpack')))
    const stats = await webpack({
      mode: 'production',
      target: 'node',
      entry: program,
      output: { path: folder, filename: 'bundle.cjs' },
      optimization: { minimize: false },
    })
    const { errors, warnings } = stats.toJson('errors-warnings')
    // The frameworks cause warnings of their own.
    const ours = warnings.filter(({ moduleName }) => /node_modules\/@?scopewire\//.test(moduleName))
    assert.deepEqual(
      [...errors, ...ours].map(({ message }) => message),
      [],
    )
  },
}
