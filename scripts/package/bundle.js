// Node loads a few shared chunks much faster than a file for each module. Rollup makes them since
// it keeps top-level `const` and `class`, which V8 folds as constants, where others write `var`.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { rollup } from 'rollup'
import { entriesOf } from './manifest.js'

const DIST = resolve('dist')

const FORMATS = [
  { format: 'es', extension: '.mjs' },
  { format: 'cjs', extension: '.js' },
]

/** The package's JavaScript in both formats, as pairs of path and text. */
export async function bundle(manifest, compiled, programs) {
  // A .cts source stays a file of its own, as only there can `require` load a library on demand.
  const files = [...compiled].filter(([path]) => path.endsWith('.cjs'))
  let cache
  for (const { format, extension } of FORMATS) {
    const names = [...entriesOf(manifest, extension), ...(format === 'es' ? programs : [])]
    const build = await rollup({
      input: Object.fromEntries(names.map((name) => [name, join(DIST, `${name}.js`)])),
      plugins: [sources(compiled), libraries(manifest)],
      cache,
      onwarn(warning) {
        if (!['EMPTY_BUNDLE', 'UNUSED_EXTERNAL_IMPORT'].includes(warning.code)) {
          throw new Error(warning.message)
        }
      },
    })
    cache = build.cache
    const { output } = await build.generate({
      format,
      entryFileNames: `[name]${extension}`,
      chunkFileNames: `chunks/[name]${extension}`,
      generatedCode: { preset: 'es2015', symbols: false },
      exports: 'named',
      esModule: true,
      interop: 'auto',
      minifyInternalExports: false,
      hoistTransitiveImports: false,
      externalLiveBindings: false,
    })
    files.push(...output.map(({ fileName, code }) => [fileName, code]))
  }
  return files
}

/** Serves the compiler's output as if it were in dist. */
function sources(compiled) {
  return {
    name: 'sources',
    resolveId(id, importer) {
      if (!importer) return id
      if (!id.startsWith('.')) return null
      return { id: resolve(dirname(importer), id), external: id.endsWith('.cjs') }
    },
    load: (id) => compiled.get(relative(DIST, id).replaceAll(sep, '/')),
    // Jest refuses `import()`, so CommonJS requires its own chunks.
    renderDynamicImport: ({ format, targetModuleId }) =>
      format === 'cjs' && targetModuleId
        ? { left: 'Promise.resolve().then(() => require(', right: '))' }
        : { left: 'import(', right: ')' },
  }
}

/** A development dependency is copied in, with its licence. Any other library is imported. */
function libraries({ dependencies, peerDependencies, devDependencies = {} }) {
  const installed = { ...dependencies, ...peerDependencies }
  const require = createRequire(resolve('package.json'))
  return {
    name: 'libraries',
    resolveId(id) {
      if (!Object.hasOwn(devDependencies, id) || Object.hasOwn(installed, id)) return false
      return require.resolve(id)
    },
    banner: ({ moduleIds }) =>
      moduleIds
        .filter((id) => !id.startsWith(DIST))
        .map(
          (id) =>
            `/* Holds ${basename(dirname(id))}:\n\n${readFileSync(join(dirname(id), 'LICENSE'))}*/`,
        )
        .join('\n'),
  }
}
