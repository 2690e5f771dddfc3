// The tool chains in ./tools, each as a function that runs it in a folder.
import { join } from 'node:path'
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
