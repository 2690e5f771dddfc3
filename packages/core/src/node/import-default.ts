import { RegistrationError } from '../errors/errors.js'
import { hasUnknownExtension, loadFile } from './load-file.js'

type Exports = { default?: unknown; __esModule?: unknown } | null | undefined

/** The default export of an ES module, a CommonJS module, or one transpiled to CommonJS. */
export async function importDefault(file: string): Promise<unknown> {
  let value: unknown
  try {
    const exported = (await loadFile(file)).default as Exports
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

function explain(error: unknown, file: string): string {
  if (hasUnknownExtension(error) && /\.[cm]?tsx?$/.test(file)) {
    return 'this runtime does not load TypeScript. Load the compiled files, or use a loader such as tsx.'
  }
  const { message } = Object(error) as { message?: unknown }
  return typeof message === 'string' ? message : 'it threw something other than an Error.'
}
