import { createRequire } from 'node:module'
import { extname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { RegistrationError } from '../errors/errors.js'

type Exports = { default?: unknown; __esModule?: unknown } | null | undefined

/** The default export of an ES module, a CommonJS module, or one transpiled to CommonJS. */
export async function importDefault(file: string): Promise<unknown> {
  let value: unknown
  try {
    const exported = (await importFile(file))?.default as Exports
    value = await (exported?.__esModule ? exported.default : exported)
  } catch (cause) {
    throw new RegistrationError('LOAD_FAILED', `Could not load ${file}: ${explain(cause, file)}`, {
      cause,
    })
  }
  if (value === undefined) {
    const message = `${file} has no default export. Add one, or leave the file out.`
    throw new RegistrationError('LOAD_FAILED', message)
  }
  return value
}

async function importFile(file: string): Promise<Exports> {
  try {
    return await import(pathToFileURL(file).href)
  } catch (error) {
    // Hooks such as ts-node/register teach `require` an extension, but not `import`.
    const require = createRequire(file)
    if (!hasUnknownExtension(error) || !(extname(file) in require.extensions)) throw error
    return { default: require(file) }
  }
}

function hasUnknownExtension(error: unknown): boolean {
  return Object(error).code === 'ERR_UNKNOWN_FILE_EXTENSION'
}

function explain(error: unknown, file: string): string {
  if (hasUnknownExtension(error) && /\.[cm]?tsx?$/.test(file)) {
    return 'this runtime does not load TypeScript. Load the compiled files, or use a loader such as tsx.'
  }
  const { message } = Object(error) as { message?: unknown }
  return typeof message === 'string' ? message : 'it threw something other than an Error.'
}
