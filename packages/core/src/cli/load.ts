import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { loadFile } from '../node/load-file.js'
import { USUAL_EXPORTS } from './find-container.js'
import { CommandError, type Job } from './job.js'

const TYPESCRIPT_FILE = /\.[cm]?tsx?\b/
const TYPESCRIPT_ADVICE =
  'Give the compiled file, or install tsx and set NODE_OPTIONS="--import tsx".'

export function expectFile(file: string): void {
  if (!existsSync(file)) throw new CommandError(`There is no file ${resolve(file)}.`)
  if (statSync(file).isDirectory()) {
    throw new CommandError(`${file} is a folder. Give the file that exports the container.`)
  }
}

/** The exports of an ES module, a CommonJS module, or one transpiled to CommonJS. */
export async function loadExports({ file, exportName }: Job): Promise<Map<string, unknown>> {
  const namespace = await loadFile(resolve(file))
  const exports = new Map<string, unknown>(Object.entries(namespace))
  // Newer versions of Node repeat a CommonJS module's default export under this name.
  exports.delete('module.exports')

  // Node guesses a CommonJS module's names from its source, and misses some.
  const inner = namespace.default
  if (inner && [Object.prototype, null].includes(Object.getPrototypeOf(inner))) {
    for (const [name, value] of Object.entries(inner)) {
      if (name === 'default' || !exports.has(name)) exports.set(name, value)
    }
  }

  // CommonJS has no top-level await, so an async set-up exports a promise.
  for (const name of exportName === undefined ? USUAL_EXPORTS : [exportName]) {
    const value = exports.get(name)
    if (value instanceof Promise) exports.set(name, await value)
  }
  return exports
}

export function loadFailure(file: string, error: unknown): CommandError {
  const { code, message, stack } = Object(error) as Record<string, unknown>
  if (typeof message !== 'string') {
    return new CommandError(`Could not load ${file}: it threw something other than an Error.`)
  }
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION' && TYPESCRIPT_FILE.test(message)) {
    const reason = `Node ${process.versions.node} does not run TypeScript`
    return new CommandError(`Could not load ${file}: ${reason}. ${TYPESCRIPT_ADVICE}`)
  }
  // Node's own type stripping knows no enums or parameter properties, nor that ./a.js means ./a.ts.
  const needsCompiler =
    /TYPESCRIPT|TYPE_STRIPPING/.test(String(code)) ||
    (/\.[cm]?ts$/.test(file) && (code === 'ERR_MODULE_NOT_FOUND' || error instanceof SyntaxError))
  const advice = needsCompiler ? `\nNode runs only some TypeScript. ${TYPESCRIPT_ADVICE}` : ''
  return new CommandError(`Could not load ${file}:\n${userFrames(stack, message)}${advice}`, {
    cause: error,
  })
}

function userFrames(stack: unknown, message: string): string {
  if (typeof stack !== 'string' || !stack.includes(message)) return message
  const ourFolder = new URL('..', import.meta.url).href
  const isNoise = (line: string) =>
    /^\s+at /.test(line) && (line.includes('node:internal') || line.includes(ourFolder))
  return stack
    .split('\n')
    .filter((line) => !isNoise(line))
    .join('\n')
}
