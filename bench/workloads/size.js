// Everything that core's main entry exports, with its dependencies, minified and gzipped.
import assert from 'node:assert/strict'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

/** @type {import('./index.js').Workload} */
export async function size() {
  const { outputFiles } = await build({
    stdin: { contents: "export * from '@scopewire/core'", resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  })
  const [{ contents, text }] = outputFiles
  const bundled = await import(`data:text/javascript,${encodeURIComponent(text)}`)
  assert.deepEqual(Object.keys(bundled), Object.keys(await import('@scopewire/core')))

  const total = gzipSync(contents, { level: 9 }).length
  return async () => ({ total, count: 1 })
}
