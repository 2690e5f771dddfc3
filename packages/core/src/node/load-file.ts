import { existsSync, readFileSync } from 'node:fs'
import { Module } from 'node:module'
import { dirname, extname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { types } from 'node:util'

/** A module's exports as `import` gives them: those of a CommonJS module are also its `default`. */
export type Namespace = Readonly<Record<string, unknown>>

/** How `require` says that the file is an ES module, and one that only `import` may manage. */
const NEEDS_IMPORT = new Set<unknown>([
  'ERR_REQUIRE_ESM',
  'ERR_REQUIRE_ASYNC_MODULE',
  'ERR_REQUIRE_CYCLE_MODULE',
  'ERR_MODULE_NOT_FOUND',
  'ERR_UNKNOWN_FILE_EXTENSION',
])

/**
 * Loads a user's file as the app's own code would, so that the app's hooks and mocks apply and it
 * isn't evaluated twice: by `require` in a CommonJS package, and otherwise by `import`.
 */
export async function loadFile(file: string): Promise<Namespace> {
  // webpack would rewrite a plain `createRequire`, though the file is not in its bundle.
  const require = Module.createRequire(file)
  const extension = extname(file)
  const isKnown = extension === '.js' || extension === '.cjs' || extension in require.extensions
  if (isKnown && isCommonJs(file)) {
    try {
      return toNamespace(require(file))
    } catch (error) {
      if (!NEEDS_IMPORT.has(codeOf(error))) throw error
      return importFile(file)
    }
  }
  try {
    return await importFile(file)
  } catch (error) {
    // Hooks such as ts-node/register teach only `require` an extension, and Jest has no `import`.
    const needsRequire = hasUnknownExtension(error)
      ? isKnown
      : String(codeOf(error)).startsWith('ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING')
    if (!needsRequire) throw error
    return toNamespace(require(file))
  }
}

export const hasUnknownExtension = (error: unknown): boolean =>
  codeOf(error) === 'ERR_UNKNOWN_FILE_EXTENSION'

const importFile = (file: string): Promise<Namespace> =>
  import(/* webpackIgnore: true */ pathToFileURL(file).href)

const codeOf = (error: unknown): unknown => Object(error).code

function isCommonJs(file: string): boolean {
  if (/\.c[jt]s$/.test(file)) return true
  return /\.[jt]sx?$/.test(file) && packageTypeIn(dirname(file)) !== 'module'
}

function packageTypeIn(folder: string): unknown {
  const manifest = join(folder, 'package.json')
  if (!existsSync(manifest)) {
    return dirname(folder) === folder ? undefined : packageTypeIn(dirname(folder))
  }
  try {
    return JSON.parse(readFileSync(manifest, 'utf8').trim()).type
  } catch {
    // Node reports a broken package.json itself, as it loads the file.
    return undefined
  }
}

function toNamespace(exported: unknown): Namespace {
  if (types.isModuleNamespaceObject(exported)) return exported as Namespace
  // Getters stay unread, since they may do anything: a cradle's build services.
  const named = Object.entries(Object.getOwnPropertyDescriptors(Object(exported)))
    .filter(([name, property]) => property.enumerable && 'value' in property && name !== 'then')
    .map(([name, { value }]) => [name, value])
  return { ...Object.fromEntries(named), default: exported }
}
