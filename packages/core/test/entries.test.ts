import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { packageFolder, runNode } from './node/folder.js'

test.each(['', '/config', '/inspect'])(
  'outside Node, @scopewire/core%s needs no built-in and generates no code',
  async (path) => {
    const { outputFiles } = await build({
      stdin: { contents: `export * from '@scopewire/core${path}'`, resolveDir: packageFolder },
      bundle: true,
      platform: 'browser',
      format: 'esm',
      minifyWhitespace: true,
      write: false,
      logLevel: 'silent',
    })
    expect(outputFiles[0].text).not.toMatch(/\b(Function|eval)\(/)
  },
)

test.each([
  ['mjs', []],
  ['js', ['--no-experimental-require-module']],
])(
  "Node's main entry is a variant of the portable one, and shares its copy: .%s",
  (type, flags) => {
    const program = `const [node, portable] = ['@scopewire/core', './dist/index.${type}'].map(require)
    console.log(require('node:path').basename(require.resolve('@scopewire/core')))
    require('node:assert').deepStrictEqual(Object.keys(node).sort(), Object.keys(portable).sort())
    console.log(node.ScopewireError === portable.ScopewireError && node.asClass === portable.asClass)
    const container = portable.createContainer().register({ a: node.asValue(1) })
    console.log(require('@scopewire/core/inspect').graphOf(container).nodes.length)`
    expect(runNode([...flags, '-e', program])).toBe(`index.node.${type}\ntrue\n1\n`)
  },
)
